#include "regression/design.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "base/huge_pages.h"

namespace causalit {
namespace {

// Any typical value serves as a centre, and a median is one that outliers
// cannot move.
double rough_median(const double* column, Index rows) {
  constexpr Index kProbes = 63;
  std::array<double, kProbes> probes{};
  for (Index i = 0; i < kProbes; ++i) probes[i] = column[i * rows / kProbes];
  std::nth_element(probes.begin(), probes.begin() + kProbes / 2, probes.end());
  return probes[kProbes / 2];
}

}  // namespace

Design::Design(std::vector<Columns> under, Index rows, bool intercept,
               bool by_arm)
    : under_(std::move(under)), intercept_(intercept), by_arm_(by_arm) {
  constexpr double kRounding = 1e-14;
  constexpr double kTiny = 1e-300;
  for (std::size_t j = 0; j < under_[kControl].size(); ++j) {
    const double centre =
        intercept ? rough_median(under_[kControl][j], rows) : 0;
    double spread = 0;
    for (std::size_t arm = 0; arm < under_.size(); ++arm) {
      if (arm > 0 && under_[arm][j] == under_[kControl][j]) continue;
      const Eigen::Map<const Eigen::ArrayXd> column(under_[arm][j], rows);
      spread = std::max(spread, (column - centre).abs().maxCoeff());
    }
    const bool constant = spread <= kRounding * std::abs(centre) + kTiny;
    centre_.push_back(centre);
    scale_.push_back(constant ? 0 : 1 / spread);
  }
}

bool Design::has_columns_of(const Design& other) const {
  return under_ == other.under_ && intercept_ == other.intercept_;
}

Design Design::for_pair(ArmPair arms) const {
  Design pair = *this;
  pair.under_ = {under_[arms.versus], under_[arms.arm]};
  return pair;
}

ModelMatrix Design::gather(const Rows& rows, ThreadPool& pool) const {
  const auto height = static_cast<Index>(rows.size());
  const int offset = intercept_ ? 1 : 0;
  const auto gather_under = [&](std::size_t arm) {
    auto matrix =
        std::make_shared<Matrix>(large_dense<Matrix>(height, width()));
    if (intercept_) matrix->col(0).setOnes();
    pool.for_each(static_cast<int>(centre_.size()),
                  4.0 * static_cast<double>(matrix->size()), [&](int j) {
                    const double* from = under_[arm][j];
                    const double centre = centre_[j];
                    const double scale = scale_[j];
                    std::transform(
                        rows.begin(), rows.end(),
                        matrix->col(j + offset).data(),
                        [=](int row) { return (from[row] - centre) * scale; });
                  });
    return matrix;
  };
  ModelMatrix gathered;
  for (std::size_t arm = 0; arm < under_.size(); ++arm) {
    gathered.under.push_back(arm > 0 && under_[arm] == under_[kControl]
                                 ? gathered.under[kControl]
                                 : gather_under(arm));
  }
  return gathered;
}

}  // namespace causalit
