#include <cstdlib>
#include <string_view>

#define CAUSALIT_LANES 2
#define CAUSALIT_TARGET
#include "base/kernel_loops.h"

namespace causalit {
namespace {

const Kernels& choose_kernels() {
  const char* wanted = std::getenv("CAUSALIT_KERNELS");
  if (wanted != nullptr && std::string_view(wanted) == "portable")
    return portable_kernels();
#ifdef CAUSALIT_HAS_AVX2_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return avx2_kernels();
#endif
  return portable_kernels();
}

}  // namespace

const Kernels& portable_kernels() {
  static constexpr Kernels kPortable = named_kernels("portable");
  return kPortable;
}

const Kernels& kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

}  // namespace causalit
