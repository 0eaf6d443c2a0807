#include "base/fatal.h"
#include "simulator/program.h"

#include <cstdint>
#include <cstdlib>
#include <malloc.h>
#include <new>
#include <sys/mman.h>
#include <unistd.h>

// Page faults take a fifth of a run unless the kernel is asked for huge pages, and freed memory is used again.
namespace {

constexpr int megabyte = 1 << 20, largest_on_heap = 31 * megabyte;

void ask_for_huge_pages(char *memory, std::size_t size) {
  const std::size_t offset = reinterpret_cast<std::uintptr_t>(memory) % 4096;
  madvise(memory - offset, size + offset, MADV_HUGEPAGE);
}

} // namespace

void *operator new(std::size_t size) {
  auto *memory = static_cast<char *>(std::malloc(size > 0 ? size : 1));
  if (memory == nullptr)
    fissura::end_for_lack_of_memory(size);
  if (size >= largest_on_heap)
    ask_for_huge_pages(memory, size);
  static thread_local char *heap_end = nullptr;
  if (auto *end = static_cast<char *>(sbrk(0)); end != heap_end) {
    if (heap_end != nullptr && end > heap_end)
      ask_for_huge_pages(heap_end, end - heap_end);
    heap_end = end;
  }
  return memory;
}

void operator delete(void *memory) noexcept { std::free(memory); }

void operator delete(void *memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main(int argc, char **argv) {
  mallopt(M_MMAP_THRESHOLD, largest_on_heap);
  mallopt(M_TRIM_THRESHOLD, 256 * megabyte);
  mallopt(M_TOP_PAD, 16 * megabyte);
  return fissura::run_program(argc, argv);
}
