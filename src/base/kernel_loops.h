// The bodies of the kernels, written once for any vector width. The including
// file defines CAUSALIT_LANES (doubles per register) and CAUSALIT_TARGET (the
// instruction set attribute).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "base/kernels.h"

namespace causalit {
namespace {

using Size = std::ptrdiff_t;
constexpr Size kLanes = CAUSALIT_LANES;
using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));
using PackBits =
    std::uint64_t __attribute__((vector_size(kLanes * sizeof(double))));

CAUSALIT_TARGET inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

CAUSALIT_TARGET inline void store(Pack pack, double* to) {
  std::memcpy(to, &pack, sizeof pack);
}

CAUSALIT_TARGET inline double total(Pack pack) {
  double sum = pack[0];
#pragma GCC unroll 4
  for (Size lane = 1; lane < kLanes; ++lane) sum += pack[lane];
  return sum;
}

CAUSALIT_TARGET inline double dot(const double* a, const double* b, Size size) {
  Pack sums[4] = {};
  Size i = 0;
  for (; i + 4 * kLanes <= size; i += 4 * kLanes) {
#pragma GCC unroll 4
    for (Size k = 0; k < 4; ++k)
      sums[k] += load(a + i + k * kLanes) * load(b + i + k * kLanes);
  }
  for (; i + kLanes <= size; i += kLanes) sums[0] += load(a + i) * load(b + i);
  double sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

// Rows first, ..., first + Packs * kLanes - 1 of x beta.
template <Size Packs>
CAUSALIT_TARGET inline void multiply_rows(Block x, const double* beta,
                                          Size first, double* out) {
  Pack sums[Packs] = {};
  for (Size j = 0; j < x.columns; ++j) {
    const double* column = x.data + j * x.stride + first;
#pragma GCC unroll 8
    for (Size k = 0; k < Packs; ++k)
      sums[k] += load(column + k * kLanes) * beta[j];
  }
#pragma GCC unroll 8
  for (Size k = 0; k < Packs; ++k) store(sums[k], out + first + k * kLanes);
}

CAUSALIT_TARGET inline void multiply(Block x, const double* beta, double* out) {
  Size i = 0;
  for (; i + 8 * kLanes <= x.rows; i += 8 * kLanes)
    multiply_rows<8>(x, beta, i, out);
  for (; i + kLanes <= x.rows; i += kLanes) multiply_rows<1>(x, beta, i, out);
  for (; i < x.rows; ++i) {
    double sum = 0;
    for (Size j = 0; j < x.columns; ++j)
      sum += x.data[j * x.stride + i] * beta[j];
    out[i] = sum;
  }
}

CAUSALIT_TARGET inline void add_transposed(Block x, const double* values,
                                           double* out) {
  for (Size j = 0; j < x.columns; ++j)
    out[j] += dot(x.data + j * x.stride, values, x.rows);
}

// A tile of 3 x 4 inner products fills the sixteen vector registers.
constexpr Size kTileHeight = 3;
constexpr Size kTileWidth = 4;
using WeightedColumns = std::array<std::array<double, kBlockRows>, kTileHeight>;

CAUSALIT_TARGET inline void add_tile(Block x, const WeightedColumns& weighted,
                                     Size top, Size left, double* out) {
  const double* columns[kTileWidth];
  for (Size b = 0; b < kTileWidth; ++b) {
    columns[b] = x.data + std::min(left + b, x.columns - 1) * x.stride;
  }
  Pack sums[kTileHeight][kTileWidth] = {};
  Size i = 0;
  for (; i + kLanes <= x.rows; i += kLanes) {
#pragma GCC unroll 4
    for (Size b = 0; b < kTileWidth; ++b) {
      const Pack values = load(columns[b] + i);
#pragma GCC unroll 3
      for (Size a = 0; a < kTileHeight; ++a)
        sums[a][b] += load(&weighted[a][i]) * values;
    }
  }
#pragma GCC unroll 4
  for (Size b = 0; b < kTileWidth; ++b) {
#pragma GCC unroll 3
    for (Size a = 0; a < kTileHeight; ++a) {
      if (left + b >= x.columns || top + a > left + b) continue;
      double sum = total(sums[a][b]);
      for (Size k = i; k < x.rows; ++k) sum += weighted[a][k] * columns[b][k];
      out[(left + b) * x.columns + top + a] += sum;
    }
  }
}

CAUSALIT_TARGET inline void add_cross_product(Block x, const double* weights,
                                              double* out) {
  WeightedColumns weighted;
  for (Size top = 0; top < x.columns; top += kTileHeight) {
    for (Size a = 0; a < kTileHeight; ++a) {
      const double* column =
          x.data + std::min(top + a, x.columns - 1) * x.stride;
      Size i = 0;
      for (; i + kLanes <= x.rows; i += kLanes) {
        store(load(column + i) * load(weights + i), &weighted[a][i]);
      }
      for (; i < x.rows; ++i) weighted[a][i] = column[i] * weights[i];
    }
    for (Size left = top; left < x.columns; left += kTileWidth) {
      add_tile(x, weighted, top, left, out);
    }
  }
}

// exp(x) = 2^k exp(r) with |r| <= log(2) / 2, where 14 Taylor terms reach
// double precision.
CAUSALIT_TARGET inline Pack exponential(Pack x) {
  constexpr double kRoundToInteger = 0x1.8p52;
  constexpr double kLog2High = 0x1.62e42feep-1;
  constexpr double kLog2Low = 0x1.a39ef35793c76p-33;
  constexpr double kInverseFactorials[] = {1.0 / 479001600,
                                           1.0 / 39916800,
                                           1.0 / 3628800,
                                           1.0 / 362880,
                                           1.0 / 40320,
                                           1.0 / 5040,
                                           1.0 / 720,
                                           1.0 / 120,
                                           1.0 / 24,
                                           1.0 / 6,
                                           1.0 / 2,
                                           1.0,
                                           1.0};
  const Pack shifted = x / (kLog2High + kLog2Low) + kRoundToInteger;
  const Pack k = shifted - kRoundToInteger;
  const Pack r = (x - k * kLog2High) - k * kLog2Low;
  Pack series = Pack{} + 1.0 / 6227020800;
#pragma GCC unroll 13
  for (const double coefficient : kInverseFactorials)
    series = series * r + coefficient;
  return series * reinterpret_cast<Pack>(
                      (reinterpret_cast<PackBits>(shifted) + 1023) << 52);
}

CAUSALIT_TARGET inline Pack logistic_of(Pack eta) {
  constexpr double kLimit = 30;
  const Pack log_epsilon = Pack{} - 36.04365338911715;
  eta = eta < -kLimit ? log_epsilon : eta;
  eta = eta > kLimit ? -log_epsilon : eta;
  return 1.0 / (1.0 + exponential(-eta));
}

CAUSALIT_TARGET inline void logistic(const double* eta, Size size,
                                     double* out) {
  Size i = 0;
  for (; i + kLanes <= size; i += kLanes)
    store(logistic_of(load(eta + i)), out + i);
  if (i == size) return;
  double rest[kLanes] = {};
  std::copy(eta + i, eta + size, rest);
  store(logistic_of(load(rest)), rest);
  std::copy(rest, rest + (size - i), out + i);
}

constexpr Kernels named_kernels(const char* name) {
  return {name, dot, multiply, add_transposed, add_cross_product, logistic};
}

}  // namespace
}  // namespace causalit
