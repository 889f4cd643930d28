add_executable(log-utility-worker main.cc)
target_link_libraries(log-utility-worker PRIVATE cleave_worker)
