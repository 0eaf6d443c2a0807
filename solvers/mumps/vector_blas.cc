// MUMPS solves for one right-hand side with the BLAS routines for matrices. Most BLAS libraries then copy each block of
// the factors before they use it, which takes longer than the product. These two routines come before the library's,
// and pass such calls on to its routines for vectors.

#include <dlfcn.h>

#include <cstddef>

namespace {

using Gemm = void(const char *, const char *, const int *, const int *, const int *, const double *, const double *,
                  const int *, const double *, const int *, const double *, double *, const int *, std::size_t,
                  std::size_t);
using Trsm = void(const char *, const char *, const char *, const char *, const int *, const int *, const double *,
                  const double *, const int *, double *, const int *, std::size_t, std::size_t, std::size_t,
                  std::size_t);

bool is(const char *option, char capital) { return *option == capital || *option == capital - 'A' + 'a'; }

const int one = 1;

} // namespace

// The last arguments are Fortran's hidden lengths of strings.
#pragma GCC visibility push(default)
extern "C" {

void dgemv_(const char *, const int *, const int *, const double *, const double *, const int *, const double *,
            const int *, const double *, double *, const int *, std::size_t);
void dtrsv_(const char *, const char *, const char *, const int *, const double *, const int *, double *, const int *,
            std::size_t, std::size_t, std::size_t);

void dgemm_(const char *turn_a, const char *turn_b, const int *m, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *b, const int *ldb, const double *beta, double *c,
            const int *ldc) {
  if (*n == 1 && *k > 0) {
    const bool is_plain = is(turn_a, 'N');
    return dgemv_(turn_a, is_plain ? m : k, is_plain ? k : m, alpha, a, lda, b, is(turn_b, 'N') ? &one : ldb, beta, c,
                  &one, 1);
  }
  static auto *const library = reinterpret_cast<Gemm *>(dlsym(RTLD_NEXT, "dgemm_"));
  library(turn_a, turn_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, 1, 1);
}

void dtrsm_(const char *side, const char *triangle, const char *turn, const char *diagonal, const int *m, const int *n,
            const double *alpha, const double *a, const int *lda, double *b, const int *ldb) {
  if (*n == 1 && *alpha == 1 && is(side, 'L'))
    return dtrsv_(triangle, turn, diagonal, m, a, lda, b, &one, 1, 1, 1);
  static auto *const library = reinterpret_cast<Trsm *>(dlsym(RTLD_NEXT, "dtrsm_"));
  library(side, triangle, turn, diagonal, m, n, alpha, a, lda, b, ldb, 1, 1, 1, 1);
}
}
#pragma GCC visibility pop
