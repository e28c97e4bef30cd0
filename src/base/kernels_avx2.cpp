#include "base/kernels.h"

#ifdef CAUSALIT_HAS_AVX2_KERNELS
#define CAUSALIT_LANES 4
#define CAUSALIT_TARGET __attribute__((target("avx2,fma")))
#include "base/kernel_loops.h"

const causalit::Kernels& causalit::avx2_kernels() {
  static constexpr Kernels kAvx2 = named_kernels("avx2");
  return kAvx2;
}
#endif
