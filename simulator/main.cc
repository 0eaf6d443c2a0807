#include "simulator/program.h"

#include <cstdint>
#include <cstdlib>
#include <new>
#include <sys/mman.h>

// Page faults in the large arrays take a fifth of a run unless the kernel is asked for huge pages.
void *operator new(std::size_t size) {
  const std::size_t page = 4096, large = 4UL << 20U;
  auto *memory = static_cast<char *>(std::malloc(size > 0 ? size : 1));
  if (memory == nullptr)
    throw std::bad_alloc();
  if (size >= large)
    madvise(memory - reinterpret_cast<std::uintptr_t>(memory) % page, size, MADV_HUGEPAGE);
  return memory;
}

void operator delete(void *memory) noexcept { std::free(memory); }

void operator delete(void *memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main(int argc, char **argv) { return fissura::run_program(argc, argv); }
