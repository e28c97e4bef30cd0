#include "learners/gradient_tree.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace causalit {
namespace {

constexpr int kDepth = 4;
constexpr int kTrials = 4;
constexpr Index kFeaturesAtOnce = 6;
constexpr int kTrialFeatures = 12;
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

template <std::size_t... Offset>
void TreeGrower::tabulate_features(
    Range range, Index first, Sums& histogram,
    std::index_sequence<Offset...> /*features*/) const {
  const std::array<double*, sizeof...(Offset)> cells = {
      &histogram(0, offsets_[first + Offset])...};
  const Index width = codes_.cols();
  const Code* codes = codes_.data() + first;
  const double* values = values_->data();
  const int* rows = rows_.data();
  for (Index i = range.begin; i < range.end(); ++i) {
    const Eigen::Array2d value =
        Eigen::Array2d::Map(values + Index{2} * rows[i]);
    const std::array<Index, sizeof...(Offset)> code = {
        codes[width * rows[i] + Offset]...};
    ((Eigen::Array2d::Map(cells[Offset] + 2 * code[Offset]) += value), ...);
  }
}

// A few features at a time, so that their cells stay in the fastest cache.
void TreeGrower::tabulate(Range range, Sums& histogram) const {
  histogram.setZero(2, offsets_.back());
  Index first = 0;
  for (; first + kFeaturesAtOnce <= codes_.cols(); first += kFeaturesAtOnce)
    tabulate_features(range, first, histogram,
                      std::make_index_sequence<kFeaturesAtOnce>());
  for (; first + 2 <= codes_.cols(); first += 2)
    tabulate_features(range, first, histogram, std::make_index_sequence<2>());
  if (first < codes_.cols())
    tabulate_features(range, first, histogram, std::make_index_sequence<1>());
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

TreeGrower::Split TreeGrower::best_split(const Sums& histogram,
                                         const Eigen::Array2d& total) const {
  Split split;
  for (int column = 0; column < codes_.cols(); ++column)
    improve(split, column, histogram, total);
  return split;
}

// Trials take the first features in turn, at quantiles that fill the middle
// ever more finely.
TreeGrower::Split TreeGrower::next_trial(const Sums& histogram,
                                         const Eigen::Array2d& total) {
  constexpr double kGoldenRatio = 0.6180339887;
  const Index features = std::min<Index>(codes_.cols(), kTrialFeatures);
  const Index round = trials_ / features;
  Split split;
  split.column = static_cast<int>(trials_++ % features);
  const double share =
      0.1 +
      0.8 * std::fmod(0.5001 + kGoldenRatio * static_cast<double>(round), 1);
  const CodedFeature& feature = features_[split.column];
  int code = 0;
  do {
    split.left += histogram.col(offsets_[split.column] + code++);
  } while (code + 1 < feature.codes &&
           (split.left[kWeight] == 0 ||
            split.left[kWeight] +
                    histogram(kWeight, offsets_[split.column] + code) / 2 <
                share * total[kWeight]));
  split.goes_right.set() <<= code;
  const auto fit = [&](const Eigen::Array2d& sums) {
    return sums[kResidual] * sums[kResidual] / (sums[kWeight] + ridge_);
  };
  split.gain = (fit(split.left) + fit(total - split.left) - fit(total)) /
               feature.dispersion;
  return split;
}

// The additive model has left no single split much to gain, so the best one is
// tried against a few others, each with the splits of its children.
TreeGrower::Split TreeGrower::root_split(const Sums& histogram,
                                         const Eigen::Array2d& total) {
  Split best;
  double best_gain = 0;
  Sums& child = histograms_[1];
  for (int trial = 0; trial <= kTrials; ++trial) {
    const Split split = trial == 0 ? best_split(histogram, total)
                                   : next_trial(histogram, total);
    if (split.column < 0) continue;
    const std::array<Range, 2> sides = partition({0, values_->cols()}, split);
    const bool is_left = sides[0].size < sides[1].size;
    const Eigen::Array2d sums = is_left ? split.left : total - split.left;
    tabulate(sides[is_left ? 0 : 1], child);
    double gain = split.gain + best_split(child, sums).gain;
    child = histogram - child;
    gain += best_split(child, total - sums).gain;
    std::iota(rows_.begin(), rows_.end(), 0);
    if (gain > (1 + 1e-9) * best_gain) {
      best = split;
      best_gain = gain;
    }
  }
  return best;
}

std::array<Range, 2> TreeGrower::partition(Range range, const Split& split) {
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
  return {Range{range.begin, lefts - range.begin}, Range{lefts, rights}};
}

// Returns what the branch gains beyond the cost of its splits.
double TreeGrower::grow_branch(int node, int depth, Range range,
                               Sums& histogram, const Eigen::Array2d& total) {
  tree_.nodes[node].value = total[kResidual] / (total[kWeight] + ridge_);
  if (depth == kDepth) return 0;
  const Split split =
      depth == 0 ? root_split(histogram, total) : best_split(histogram, total);
  if (split.column < 0) return 0;

  std::array<Range, 2> sides{};
  std::array<Sums*, 2> histograms = {&histogram, &histograms_[depth + 1]};
  if (depth + 1 < kDepth) {
    sides = partition(range, split);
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
