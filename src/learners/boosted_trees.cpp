#include "learners/boosted_trees.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/gather.h"

namespace causalit {
namespace {

constexpr double kLearningRate = 0.25;
constexpr int kRidgeRows = 8;
// Trees without progress before stopping. It grows with the trees kept.
constexpr int kPatience = 5;
constexpr int kRowsPerCode = 25;
// The least fall in deviance that is progress.
constexpr double kWorthKeeping = 0.5;
constexpr std::size_t kMostFeatures = 48;
// The rows that choose the trees' shapes and their number.
constexpr Index kMostBoostedRows = 100'000;

Rows first_rows(Index count) {
  Rows rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

// Merges neighbouring bins into codes with like shares of the rows. A factor's
// neighbours are the levels with the nearest effects.
CodedFeature code_feature(const SmoothModel& model, int index, int most_codes) {
  const Feature& feature = model.working().set().features[index];
  const Index count = feature.missing_bin();
  const bool merges = count > most_codes;
  Rows order = first_rows(count);
  if (!feature.ordered && index < model.working().set().covariates()) {
    const Vector& effect = model.main_effect(index);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return effect[a] < effect[b]; });
  }
  CodedFeature coded{index, std::vector<Code>(count + 1), 2, feature.ordered,
                     model.working().dispersion(feature.clustering)};
  // The offset keeps rounding from deciding where a code ends.
  const double full = merges ? 0.99973 / most_codes : 0;
  double filled = 0;
  for (const int bin : order) {
    const double share = feature.share[bin];
    if (filled > 0 && share > 0 && filled + share / 2 >= full &&
        coded.codes < kMostCodes) {
      ++coded.codes;
      filled = 0;
    }
    filled += share;
    coded.code_of[bin] = static_cast<Code>(coded.codes - 1);
  }
  return coded;
}

}  // namespace

BoostedTrees::BoostedTrees(const SmoothModel& model, int most, ThreadPool& pool)
    : pool_(pool), eta_(model.working().eta()) {
  const WorkingFit& start = model.working();
  const TrainingSet& set = start.set();
  const auto most_codes = static_cast<int>(
      std::clamp<Index>(set.size() / kRowsPerCode, 24, kMostCodes - 2));
  for (const int j : model.shortlist(kMostFeatures))
    features_.push_back(code_feature(model, j, most_codes));
  // Some rows' worth, and where events are rare, some events' worth.
  ridge_ =
      std::max(kRidgeRows * start.rows().row(kWeight).sum() / set.weight.sum(),
               set.family == Family::gaussian ? 0 : 2 * start.dispersion(0));
  largest_step_ = start.largest_step();
  if (features_.empty() || most == 0) return;
  choose_trees(start, most);
  if (!trees_.empty()) refit_leaves(start);
}

template <class Table>
CodedRows BoostedTrees::encode(const Table& table, const Rows& rows) const {
  CodedRows codes(rows.size(), features_.size());
  for (Index j = 0; j < codes.cols(); ++j) {
    pool_.checkpoint();
    const Bin* bins = table[features_[j].feature].bins.data();
    const Code* code_of = features_[j].code_of.data();
    for (Index i = 0; i < codes.rows(); ++i)
      codes(i, j) = code_of[bins[rows[i]]];
  }
  return codes;
}

void BoostedTrees::choose_trees(const WorkingFit& start, int most) {
  const TrainingSet& set = start.set();
  const Index size = std::min(set.size(), kMostBoostedRows);
  Rows rows;
  Rows judges;
  for (Index i = 0; i < size; ++i) {
    const auto row = static_cast<int>(i * set.size() / size);
    (set.judges[row] ? judges : rows).push_back(row);
  }
  if (judges.empty() || rows.empty()) return;
  const Range learning{0, static_cast<Index>(rows.size())};
  const Range judging{learning.size, size - learning.size};
  rows.insert(rows.end(), judges.begin(), judges.end());
  const CodedRows codes = encode(set.features, rows);
  const Vector response = gather(set.response, rows);
  const Vector weight = gather(set.weight, rows);
  Vector eta = gather(start.eta(), rows);
  const auto evaluate = [&](Range range, Sums& values) {
    working_values(set.family, part(response, range), part(weight, range),
                   part(eta, range), values);
  };

  TreeGrower grower(features_, codes, ridge_);
  Sums values;
  Sums judged;
  Vector step(size);
  double gain = 0;
  double best_gain = 0;
  int best = 0;
  for (int grown = 0; grown < most && grown < best + kPatience + best / 4;) {
    pool_.checkpoint();
    evaluate(learning, values);
    GradientTree tree = grower.grow(values);
    for (Index i = 0; i < size; ++i) {
      step[i] = kLearningRate *
                std::clamp(tree.nodes[tree.leaf_of(&codes(i, 0))].value,
                           -largest_step_, largest_step_);
    }
    // The fall in the judges' deviance, to second order.
    evaluate(judging, judged);
    const auto moved = part(step, judging).array().transpose();
    gain += (moved * (2 * judged.row(kResidual) - moved * judged.row(kWeight)))
                .sum() /
            start.dispersion(0);
    eta += step;
    trees_.push_back(std::move(tree));
    ++grown;
    if (gain > best_gain + kWorthKeeping) {
      best_gain = gain;
      best = grown;
    }
  }
  trees_.resize(best);
}

void BoostedTrees::refit_leaves(const WorkingFit& start) {
  const TrainingSet& set = start.set();
  const CodedRows codes = encode(set.features, first_rows(set.size()));
  Sums values;
  std::vector<std::uint8_t> leaf(set.size());
  for (GradientTree& tree : trees_) {
    pool_.checkpoint();
    working_values(set.family, set.response, set.weight, eta_, values);
    Sums sums = Sums::Zero(2, static_cast<Index>(tree.nodes.size()));
    for (Index i = 0; i < set.size(); ++i) {
      leaf[i] = static_cast<std::uint8_t>(tree.leaf_of(&codes(i, 0)));
      sums.col(leaf[i]) += values.col(i);
    }
    for (Index k = 0; k < sums.cols(); ++k) {
      tree.nodes[k].value =
          kLearningRate *
          std::clamp(sums(kResidual, k) / (sums(kWeight, k) + ridge_),
                     -largest_step_, largest_step_);
    }
    for (Index i = 0; i < set.size(); ++i) eta_[i] += tree.nodes[leaf[i]].value;
  }
}

void BoostedTrees::add_to(const BinnedTable& table, Vector& eta) const {
  if (trees_.empty()) return;
  const CodedRows codes = encode(table, first_rows(eta.size()));
  for (const GradientTree& tree : trees_) {
    pool_.checkpoint();
    for (Index i = 0; i < eta.size(); ++i)
      eta[i] += tree.nodes[tree.leaf_of(&codes(i, 0))].value;
  }
}

}  // namespace causalit
