// A radix sort on the values' leading 33 bits settles nearly every row, in a
// third of the time that comparisons take. Rows that agree in those bits are
// then compared.
#include "base/sort.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "base/huge_pages.h"

namespace causalit {
namespace {

// The leading bits of a value's key, then its position.
using Item = std::uint64_t;

constexpr unsigned kPositionBits = 31;
constexpr unsigned kDigitBits = 11;
constexpr Item kPositionMask = (Item{1} << kPositionBits) - 1;

// An integer that sorts as the value does.
std::uint64_t key_of(double value) {
  constexpr std::uint64_t kSign = std::uint64_t{1} << 63U;
  if (std::isnan(value)) return ~std::uint64_t{0};
  value += 0.0;  // Turns -0 into 0.
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 63U)) | kSign);
}

void sort_by_leading_bits(std::unique_ptr<Item[]>& items, std::size_t size) {
  auto spare = large_array<Item>(static_cast<Index>(size));
  for (unsigned shift = kPositionBits; shift < 64; shift += kDigitBits) {
    const auto digit = [shift](Item item) {
      return item >> shift & ((1U << kDigitBits) - 1);
    };
    std::array<int, (1U << kDigitBits) + 1> next{};
    for (std::size_t i = 0; i < size; ++i) ++next[digit(items[i]) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t i = 0; i < size; ++i)
      spare[next[digit(items[i])]++] = items[i];
    items.swap(spare);
  }
}

}  // namespace

void sort_rows(const double* values, const Rows& rows, Entry* order) {
  auto items = large_array<Item>(static_cast<Index>(rows.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    items[i] = (key_of(values[rows[i]]) & ~kPositionMask) | i;
  }
  sort_by_leading_bits(items, rows.size());

  const auto position = [&](std::size_t i) {
    return static_cast<Index>(items[i] & kPositionMask);
  };
  std::vector<std::pair<std::uint64_t, Index>> run;
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    while (end < rows.size() && (items[end] ^ items[first]) <= kPositionMask)
      ++end;
    if (end == first + 1) {
      order[first] = Entry(position(first), true);
      continue;
    }
    run.clear();
    for (std::size_t i = first; i < end; ++i) {
      run.emplace_back(key_of(values[rows[position(i)]]), position(i));
    }
    if (!std::is_sorted(run.begin(), run.end()))
      std::sort(run.begin(), run.end());
    for (std::size_t i = 0; i < run.size(); ++i) {
      order[first + i] =
          Entry(run[i].second, i == 0 || run[i].first != run[i - 1].first);
    }
  }
}

}  // namespace causalit
