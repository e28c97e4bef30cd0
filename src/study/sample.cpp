#include "study/sample.h"

#include <algorithm>
#include <utility>

#include "base/huge_pages.h"

namespace causalit {

Rows controls_first(const Study& study, Rows rows) {
  auto rest = rows.begin();
  for (int arm = 0; arm + 1 < study.arms; ++arm)
    rest = std::stable_partition(
        rest, rows.end(), [&](int row) { return study.arm[row] == arm; });
  return rows;
}

Sample::Sample(const Study& study, Rows rows, ThreadPool& pool)
    : study_(study), pool_(pool), rows_(std::move(rows)) {
  const auto count = static_cast<Index>(rows_.size());
  Index begin = 0;
  for (int arm = 0; arm < study.arms; ++arm) {
    const auto is_reached = [&](int row) { return study.arm[row] <= arm; };
    const Index end =
        std::partition_point(rows_.begin(), rows_.end(), is_reached) -
        rows_.begin();
    all_.arm.push_back({begin, end - begin});
    begin = end;
  }
  if (study.weight == nullptr) return;
  weights_ = large_vector(count);
  for (Index i = 0; i < count; ++i) weights_[i] = study.weight[rows_[i]];
}

const Vector& Sample::response(Role role) const {
  Vector& values = response_[role];
  if (values.size() != size()) {
    values = large_vector(size());
    std::transform(rows_.begin(), rows_.end(), values.data(), [&](int row) {
      return role == kOutcome ? study_.outcome[row] : study_.arm[row];
    });
  }
  return values;
}

const ModelMatrix& Sample::matrix(Role role) const {
  if (!matrices_[role]) {
    const Design& design = *study_.models[role].design;
    const Role other = role == kPropensity ? kOutcome : kPropensity;
    const bool shared =
        matrices_[other] && design.has_columns_of(*study_.models[other].design);
    matrices_[role] = shared ? *matrices_[other] : design.gather(rows_, pool_);
  }
  return *matrices_[role];
}

}  // namespace causalit
