#include "core/model/result.h"

#include <unordered_map>

namespace cleave {

std::vector<std::optional<double>> NamedValues::Select(const std::vector<std::string>& wanted) const {
  std::unordered_map<std::string_view, double> by_name(names.size());
  for (size_t at = 0; at < names.size(); ++at) by_name[names[at]] = values[at];
  std::vector<std::optional<double>> selected(wanted.size());
  for (size_t at = 0; at < wanted.size(); ++at) {
    if (const auto found = by_name.find(wanted[at]); found != by_name.end()) selected[at] = found->second;
  }
  return selected;
}

}  // namespace cleave
