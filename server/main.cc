#include <filesystem>

#include "program/exit_status.h"
#include "program/flags.h"
#include "program/log.h"
#include "program/signals.h"
#include "server/serve.h"

namespace cleave {
namespace {

int Main(int argc, char** argv) {
  std::string listen = "127.0.0.1:7460";
  std::string data_directory = "cleave-data";
  bool temporary = false;
  CLI::App app("The coordinator of a Cleave cluster. It queues jobs and runs their multiplier updates.",
               "cleave-server");
  AddSetting(app, "--listen", listen, "HOST:PORT", "Where to listen; port 0 picks a free one")->capture_default_str();
  AddSetting(app, "--data-dir", data_directory, "DIR", "Where uploaded blocks and results go")->capture_default_str();
  // Private to `cleave --workers N`: end with the client, and take the data directory along.
  app.add_flag("--temporary", temporary)->group("");
  app.footer(
      "Example:\n  cleave-server &\n  cleave-worker --server 127.0.0.1:7460 &\n  cleave workers --server "
      "127.0.0.1:7460");
  if (!ParseFlags(app, argc, argv)) return kExitSuccess;
  const Address address = Address::Parse(listen, "--listen");

  StopSignal& stop = StopOnSignals();
  StartLog(temporary ? LogLevel::kWarning : LogLevel::kInfo);
  if (temporary) StopWhenInputCloses(stop);
  const bool owns_directory = temporary && std::filesystem::is_empty(data_directory);
  Serve(address, data_directory, stop);
  if (owns_directory) std::filesystem::remove_all(data_directory);
  return kExitSuccess;
}

}  // namespace
}  // namespace cleave

int main(int argc, char** argv) {
  return cleave::RunMain("cleave-server", [&] { return cleave::Main(argc, argv); });
}
