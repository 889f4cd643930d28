#include "worker/worker_main.h"

int main(int argc, char** argv) { return cleave::WorkerMain(argc, argv); }
