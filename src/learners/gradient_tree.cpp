#include "learners/gradient_tree.h"

#include <algorithm>
#include <numeric>

namespace causalit {
namespace {

constexpr int kDepth = 4;
// What a split must gain on average, as a chi-squared statistic.
constexpr double kSplitCost = 5;
}  // namespace

TreeGrower::TreeGrower(const std::vector<CodedFeature>& features,
                       const CodedRows& codes, double ridge)
    : features_(features),
      codes_(codes),
      ridge_(ridge),
      offsets_{0},
      histograms_(kDepth + 1) {
  for (const CodedFeature& feature : features)
    offsets_.push_back(offsets_.back() + feature.codes);
}

GradientTree TreeGrower::grow(const Sums& values) {
  values_ = &values;
  rows_.resize(values.cols());
  spare_.resize(values.cols());
  std::iota(rows_.begin(), rows_.end(), 0);
  tree_.nodes.assign(1, {});
  const Range all{0, values.cols()};
  Sums& root = histograms_[0];
  tabulate(all, root);
  grow_branch(0, 0, all, root, root.leftCols(offsets_[1]).rowwise().sum());
  return tree_;
}

void TreeGrower::tabulate(Range range, Sums& histogram) const {
  histogram.setZero(2, offsets_.back());
  const Index width = codes_.cols();
  const Index* offsets = offsets_.data();
  Eigen::Map<Sums> cells(histogram.data(), 2, histogram.cols());
  for (Index i = range.begin; i < range.end(); ++i) {
    const Eigen::Array2d value = values_->col(rows_[i]);
    const Code* row = &codes_(rows_[i], 0);
    for (Index j = 0; j < width; ++j) cells.col(offsets[j] + row[j]) += value;
  }
}

void TreeGrower::improve(Split& best, int column, const Sums& histogram,
                         const Eigen::Array2d& total) const {
  const CodedFeature& feature = features_[column];
  const auto cells = histogram.middleCols(offsets_[column], feature.codes);
  // Subtraction leaves a trace of weight in an empty cell.
  const double least = 1e-9 * total[kWeight];
  std::array<Code, kMostCodes> order;
  int count = 0;
  for (int code = 0; code < feature.codes; ++code) {
    order[count] = static_cast<Code>(code);
    count += cells(kWeight, code) > least ? 1 : 0;
  }
  // Sorting a factor's levels by their residuals flatters it.
  double handicap = 0;
  if (!feature.ordered) {
    const auto mean = [&](Code code) {
      return cells(kResidual, code) / (cells(kWeight, code) + ridge_);
    };
    std::stable_sort(order.begin(), order.begin() + count,
                     [&](Code a, Code b) { return mean(a) < mean(b); });
    handicap = 0.6 * std::max(0, count - 4);
  }
  const double parent =
      total[kResidual] * total[kResidual] / (total[kWeight] + ridge_);
  const auto scan = [&] {
    // The margin lets the first of two equal splits win, whatever the rounding.
    constexpr double kMargin = 1 + 1e-9;
    double bar =
        kMargin * (parent + (best.gain + handicap) * feature.dispersion);
    int last_left = -1;
    Eigen::Array2d left = Eigen::Array2d::Zero();
    for (int k = 0; k + 1 < count; ++k) {
      left += cells.col(order[k]);
      const Eigen::Array2d right = total - left;
      const double a = left[kWeight] + ridge_;
      const double b = right[kWeight] + ridge_;
      const double fit = left[kResidual] * left[kResidual] * b +
                         right[kResidual] * right[kResidual] * a;
      if (fit > bar * a * b) {
        bar = kMargin * fit / (a * b);
        last_left = k;
        best.left = left;
      }
    }
    if (last_left < 0) return;
    best.gain = (bar / kMargin - parent) / feature.dispersion - handicap;
    best.column = column;
    // Codes that the node lacks follow their order, or else the larger child.
    best.goes_right.reset();
    if (2 * best.left[kWeight] < total[kWeight]) best.goes_right.set();
    if (feature.ordered) {
      const int first_right = order[last_left + 1];
      const int cut =
          first_right == 0 ? kMostCodes : (order[last_left] + first_right) / 2;
      const bool missing_right = best.goes_right[0];
      best.goes_right.set() <<= order[last_left] == 0 ? 1 : cut + 1;
      best.goes_right[0] = missing_right;
    }
    for (int k = 0; k < count; ++k) best.goes_right[order[k]] = k > last_left;
  };
  scan();
  if (feature.ordered && count > 2 && order[0] == 0) {
    std::rotate(order.begin(), order.begin() + 1, order.begin() + count);
    scan();
  }
}

// Returns what the branch gains beyond the cost of its splits.
double TreeGrower::grow_branch(int node, int depth, Range range,
                               Sums& histogram, const Eigen::Array2d& total) {
  tree_.nodes[node].value = total[kResidual] / (total[kWeight] + ridge_);
  if (depth == kDepth) return 0;
  Split split;
  for (int column = 0; column < codes_.cols(); ++column)
    improve(split, column, histogram, total);
  if (split.column < 0) return 0;

  std::array<Range, 2> sides{};
  std::array<Sums*, 2> histograms = {&histogram, &histograms_[depth + 1]};
  if (depth + 1 < kDepth) {
    Index lefts = range.begin;
    Index rights = 0;
    for (Index i = range.begin; i < range.end(); ++i) {
      const int row = rows_[i];
      const auto right =
          static_cast<Index>(split.goes_right[codes_(row, split.column)]);
      rows_[lefts] = spare_[rights] = row;
      lefts += 1 - right;
      rights += right;
    }
    std::copy_n(spare_.begin(), rights, rows_.begin() + lefts);
    sides = {Range{range.begin, lefts - range.begin}, Range{lefts, rights}};
  }
  // Only the smaller child is tabulated; the larger is what remains. The
  // smaller is grown first, which frees its histogram for the larger's use.
  const int smaller = sides[0].size < sides[1].size ? 0 : 1;
  if (smaller == 0) std::swap(histograms[0], histograms[1]);
  if (depth + 1 < kDepth) {
    tabulate(sides[smaller], *histograms[smaller]);
    histogram -= *histograms[smaller];
  }
  const auto left = static_cast<int>(tree_.nodes.size());
  tree_.nodes.resize(left + 2);
  const std::array<Eigen::Array2d, 2> totals = {split.left, total - split.left};
  double gain = split.gain - kSplitCost;
  for (const int side : {smaller, 1 - smaller}) {
    gain += grow_branch(left + side, depth + 1, sides[side], *histograms[side],
                        totals[side]);
  }
  if (gain <= 0) {
    tree_.nodes.resize(left);
    return 0;
  }
  tree_.nodes[node] = {split.column, left, split.goes_right, 0};
  return gain;
}

}  // namespace causalit
