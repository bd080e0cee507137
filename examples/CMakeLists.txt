# A project of its own, which uses an installed starflame:
#
#     cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.20)
project(starflame-examples LANGUAGES C)

find_package(starflame 0.1 REQUIRED)

foreach(name ignite sweep_degree)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE starflame::starflame)
endforeach()
