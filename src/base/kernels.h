// The innermost loops, in a portable version and an AVX2/FMA one chosen at run
// time.
#pragma once

#include <cstddef>

// MinGW does not align the stack for AVX registers.
#if defined(__x86_64__) && !defined(_WIN32)
#define CAUSALIT_HAS_AVX2_KERNELS
#endif

namespace causalit {

// Part of a column-major matrix.
struct Block {
  const double* data;
  std::ptrdiff_t stride;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
};

// Callers walk a matrix this many rows at a time, so that a block stays in
// cache.
constexpr std::ptrdiff_t kBlockRows = 256;

struct Kernels {
  const char* name;
  double (*dot)(const double* a, const double* b, std::ptrdiff_t size);
  // out = x beta
  void (*multiply)(Block x, const double* beta, double* out);
  // out += x' values
  void (*add_transposed)(Block x, const double* values, double* out);
  // The upper triangle of out += x' diag(weights) x, for at most kBlockRows
  // rows.
  void (*add_cross_product)(Block x, const double* weights, double* out);
  // out = 1 / (1 + exp(-eta)), kept off 0 and 1 as R's binomial() keeps it.
  void (*logistic)(const double* eta, std::ptrdiff_t size, double* out);
};

const Kernels& portable_kernels();
const Kernels& avx2_kernels();

// The fastest version that this processor runs, or the portable one if the
// environment variable CAUSALIT_KERNELS was "portable" at first use.
const Kernels& kernels();

}  // namespace causalit
