#include "study/grouped_rows.h"

#include <numeric>
#include <utility>

namespace causalit {

GroupedRows::GroupedRows(const Study& study, const Rows& rows,
                         const std::vector<int>& cells, std::vector<int> ends)
    : ends_(std::move(ends)),
      contrast_(study.contrast),
      sorted_(study.arms),
      start_(study.arms, std::vector<Index>(ends_.size() + 1)) {
  for (std::size_t i = 0; i < rows.size(); ++i)
    ++start_[study.arm[rows[i]]][cells[i] + 1];
  for (int arm = 0; arm < study.arms; ++arm) {
    std::partial_sum(start_[arm].begin(), start_[arm].end(),
                     start_[arm].begin());
    sorted_[arm].resize(start_[arm].back());
  }
  std::vector<std::vector<Index>> next = start_;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const int arm = study.arm[rows[i]];
    sorted_[arm][next[arm][cells[i]]++] = rows[i];
  }
}

Rows GroupedRows::rows(int group) const {
  Rows within;
  for (int arm = 0; arm < static_cast<int>(sorted_.size()); ++arm) {
    const auto first = sorted_[arm].begin() + start_[arm][group];
    within.insert(within.end(), first, first + count(group, arm));
  }
  return within;
}

}  // namespace causalit
