#include "tree/tried_splits.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace causalit {
namespace {

// Neighbouring cuts move together, so the best of each run stands for the rest.
constexpr std::size_t kMostCutsKept = 200;

double inverse_error(Contrast contrast) {
  return contrast.variance > 0 ? 1 / std::sqrt(contrast.variance) : 0;
}

double squared_statistic(Contrast contrast) {
  return contrast.variance > 0
             ? contrast.difference * contrast.difference / contrast.variance
             : 0;
}

}  // namespace

void TriedSplits::tried(const Cuts& cuts) {
  const std::vector<int> all = cuts.list();
  if (all.empty()) return;
  const auto size = static_cast<int>(node_.sample.size());
  if (ordered_) {
    spacings_.emplace_back(all, size);
  } else {
    const auto levels =
        std::count_if(cuts.order, cuts.order + size,
                      [](Entry entry) { return entry.opens_value(); });
    levels_ = std::max(levels_, static_cast<int>(levels));
  }

  const std::vector<Contrast> contrasts = node_.listing->cut_contrasts(cuts);
  const std::size_t runs = std::min(all.size(), kMostCutsKept);
  Grouped splits{
      std::vector<std::uint8_t>(size, static_cast<std::uint8_t>(runs)),
      static_cast<int>(runs) + 1,
      {}};
  std::vector<Contrast> kept;
  int next = 0;
  for (std::size_t run = 0; run < runs; ++run) {
    std::size_t best = run * all.size() / runs;
    double largest = 0;
    for (std::size_t k = best, end = (run + 1) * all.size() / runs; k < end;
         ++k) {
      const double square = squared_statistic(contrasts[k]);
      if (square > largest) best = k;
      largest = std::max(largest, square);
    }
    kept.push_back(contrasts[best]);
    for (; next < all[best]; ++next)
      splits.group_of[cuts.order[next].position()] =
          static_cast<std::uint8_t>(run);
  }
  keep(std::move(splits), kept);
}

void TriedSplits::tried(const std::vector<int>& group_of, int groups,
                        const std::vector<Subset>& subsets) {
  levels_ = groups;
  keep({{group_of.begin(), group_of.end()}, groups, subsets},
       node_.listing->subset_contrasts(group_of, groups, subsets));
}

void TriedSplits::keep(Grouped splits, const std::vector<Contrast>& contrasts) {
  Matrix base = Matrix::Zero(1, splits.groups);
  for (Index i = 0; i < node_.base.size(); ++i)
    base(0, splits.group_of[i]) += node_.base[i];
  const Matrix left = splits.left_sums(base);
  const double total = base.sum();
  for (Index k = 0; k < left.cols(); ++k) {
    const double scale = inverse_error(contrasts[k]);
    statistics_.push_back(contrasts[k].difference * scale);
    multipliers_.push_back({0, 0});
    if (scale > 0)
      multipliers_.back() = {scale / left(0, k), scale / (total - left(0, k))};
  }
  grouped_.push_back(std::move(splits));
}

Matrix TriedSplits::Grouped::left_sums(const Matrix& by_group) const {
  if (subsets.empty()) {
    Matrix sums = by_group.leftCols(groups - 1);
    for (Index k = 1; k < sums.cols(); ++k) sums.col(k) += sums.col(k - 1);
    return sums;
  }
  Matrix sums =
      Matrix::Zero(by_group.rows(), static_cast<Index>(subsets.size()));
  for (Index k = 0; k < sums.cols(); ++k) {
    for (int group = 0; group < groups; ++group) {
      if (contains(subsets[k], group)) sums.col(k) += by_group.col(group);
    }
  }
  return sums;
}

Matrix TriedSplits::covariances(const CovarianceTerms& terms) const {
  const Index estimates = terms.values.rows();
  Matrix result(statistics().size(), estimates);
  Index split = 0;
  for (const Grouped& splits : grouped_) {
    Matrix by_group = Matrix::Zero(estimates, splits.groups);
    for (Index j = 0; j < estimates; ++j) {
      for (Index i = 0; i < terms.values.cols(); ++i)
        by_group(j, splits.group_of[terms.positions[i]]) += terms.values(j, i);
    }
    const Vector total = by_group.rowwise().sum();
    const Matrix left = splits.left_sums(by_group);
    for (Index k = 0; k < left.cols(); ++k, ++split) {
      const auto [on_left, on_right] = multipliers_[split];
      result.row(split) =
          (on_left * left.col(k) - on_right * (total - left.col(k)))
              .transpose();
    }
  }
  return result;
}

double TriedSplits::luck_of(const std::vector<int>& sides) const {
  if (statistics_.empty()) return 0;
  // Correlations are found as if each residual's variance were its base.
  std::array<double, 2> bases = {0, 0};
  for (std::size_t i = 0; i < sides.size(); ++i)
    bases[sides[i]] += node_.base[i];
  CovarianceTerms terms{std::vector<int>(sides.size()),
                        Matrix(1, node_.base.size())};
  std::iota(terms.positions.begin(), terms.positions.end(), 0);
  for (std::size_t i = 0; i < sides.size(); ++i)
    terms.values(0, i) = node_.base[i] * (1 - 2 * sides[i]) / bases[sides[i]];
  const Matrix with_best = covariances(terms);
  const double best_variance = 1 / bases[0] + 1 / bases[1];
  const double best = statistics().cwiseAbs().maxCoeff();
  double luck = 0;
  for (std::size_t k = 0; k < statistics_.size(); ++k) {
    const double variance =
        (bases[0] + bases[1]) * multipliers_[k][0] * multipliers_[k][1];
    if (!(variance > 0)) continue;
    const double correlation =
        std::abs(with_best(k, 0)) / std::sqrt(variance * best_variance);
    if (!(correlation < 1)) continue;
    const double error = std::sqrt(2 * (1 - correlation));
    const double lead = (best - std::abs(statistics_[k])) / error;
    luck = std::max(luck, error * std::exp(-lead * lead / 2));
  }
  return luck;
}

double TriedSplits::log_p_value(double statistic) const {
  if (statistic <= 0 || statistics_.empty()) return 0;
  if (!ordered_) return log_p_unordered(statistic * statistic, levels_);
  double log_p = -kInfinity;
  for (const CutSpacing& spacing : spacings_)
    log_p = log_sum(log_p, spacing.log_p_value(statistic * statistic));
  return std::min(0.0, log_p);
}

}  // namespace causalit
