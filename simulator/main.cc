#include "simulator/program.h"

int main(int argc, char **argv) { return fissura::run_program(argc, argv); }
