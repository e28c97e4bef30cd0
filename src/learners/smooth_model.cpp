#include "learners/smooth_model.h"

#include <algorithm>
#include <cmath>

#include "regression/family.h"

namespace causalit {
namespace {

// A fit's own error is a chi-squared of about its degrees of freedom, so a
// sweep that moves it by a small share of them is of no account.
constexpr double kSettledShare = 0.03;
constexpr double kLeastSettled = 0.15;
// Sweeps that a covariate sits out once its curves have stopped moving.
constexpr int kRests = 2;
constexpr int kMostSweeps = 30;
constexpr int kFewestSweeps = 4;
constexpr std::size_t kMostJointLines = 100;
constexpr double kProductLineVariance = 0.01;
constexpr Standard kLinesStandard{1.2, 0.1};
constexpr Standard kModifierLinesStandard{2, 0.5};

double null_intercept(const TrainingSet& set) {
  return link(set.family, set.weight.dot(set.response) / set.weight.sum());
}

double spread(const Vector& values, const Vector& share) {
  return share.dot((values.array() - share.dot(values)).square().matrix());
}

void multiply_by(const Vector& values, const BinnedColumn& column,
                 Vector& product) {
  for (Index i = 0; i < product.size(); ++i)
    product[i] *= values[column.bins[i]];
}

template <class Term, class Table>
Vector product_values(const Term& term, const Table& table, Index size) {
  Vector product = Vector::Ones(size);
  for (std::size_t k = 0; k < term.curves.size(); ++k)
    multiply_by(term.curves[k].values, table[term.features[k]], product);
  return product;
}

}  // namespace

SmoothModel::SmoothModel(const TrainingSet& set, ThreadPool& pool)
    : set_(set),
      pool_(pool),
      intercept_(set.arms(), null_intercept(set)),
      working_(set, intercept_.front()),
      by_arm_(set.arms()),
      change_(set.arms()) {
  for (int j = 0; j < set.covariates(); ++j) {
    const Feature& feature = set.features[j];
    additive_.push_back(
        {Curve(feature, false),
         std::vector<Curve>(set.modified_arms.size(), Curve(feature, true))});
  }
}

void SmoothModel::fit() {
  for (AdditiveTerm& term : additive_) term.rests = 0;
  for (int done = 0; !advance(done);) ++done;
}

bool SmoothModel::advance(int done) {
  const Vector before = working_.eta();
  // The working weights change most in the first sweeps.
  if (done == 0 || done == 2)
    joint_ = JointLines(working_, shortlist(kMostJointLines));
  sweep();
  // On the scale of a chi-squared statistic.
  const double moved = working_.rows().row(kWeight).matrix().dot(
                           (working_.eta() - before).cwiseAbs2()) /
                       working_.dispersion(0);
  return done + 1 >= (moved < settled_ ? kFewestSweeps : kMostSweeps);
}

void SmoothModel::sweep() {
  if (!joint_.features().empty()) update_lines();
  if (set_.by_arm) update_intercepts();
  for (int j = 0; j < set_.covariates(); ++j) {
    pool_.checkpoint();
    if (set_.features[j].varies() && additive_[j].rests-- <= 0)
      update_additive(j);
  }
  for (ProductTerm& term : products_) update_product(term);
  learn_shared_variances();
  working_.refresh();
  estimate_dispersion();
}

void SmoothModel::update_lines() {
  constexpr double kLeastVariance = 1e-4;
  const std::vector<int>& features = joint_.features();
  const auto count = static_cast<Index>(features.size());
  // The treatment's line has no penalty.
  Vector slopes = Vector::Zero(count);
  Vector penalties = Vector::Zero(count);
  for (Index k = 0; k < count; ++k) {
    if (features[k] == set_.covariates()) continue;
    const Curve& curve = additive_[features[k]].main;
    slopes[k] = curve.slope;
    penalties[k] = working_.dispersion(set_.features[features[k]].clustering) /
                   (curve.line_variance(line_variance_) + kLeastVariance);
  }
  const Vector change = joint_.step(working_, slopes, penalties);
  for (int arm = 0; arm < set_.arms(); ++arm) intercept_[arm] += change[count];
  for (Index k = 0; k < count; ++k) {
    const Vector line = change[k] * line_of(set_.features[features[k]]);
    if (features[k] == set_.covariates()) {
      for (int arm = 0; arm < set_.arms(); ++arm) intercept_[arm] += line[arm];
    } else {
      additive_[features[k]].main.values += line;
    }
  }
}

void SmoothModel::update_intercepts() {
  const Feature& treatment = set_.features.back();
  working_.tabulate(treatment, by_arm_);
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const Eigen::Array2d sums = by_arm_[arm].col(arm);
    const double step =
        sums[kWeight] > 0
            ? std::clamp(sums[kResidual] / sums[kWeight],
                         -working_.largest_step(), working_.largest_step())
            : 0;
    intercept_[arm] += step;
    change_[arm].setConstant(treatment.share.size(), step);
  }
  working_.add(treatment, change_);
}

void SmoothModel::update_additive(int covariate) {
  const Feature& feature = set_.features[covariate];
  auto& [main, modifiers, rests] = additive_[covariate];
  working_.tabulate(feature, by_arm_);
  sums_ = by_arm_.front();
  for (int arm = 1; arm < set_.arms(); ++arm) sums_ += by_arm_[arm];
  main.update(sums_, working_.dispersion(feature.clustering), line_variance_,
              working_.largest_step());
  std::fill(change_.begin(), change_.end(), main.change);
  double moved = main.moved;
  for (std::size_t which = 0; which < modifiers.size(); ++which) {
    update_modifier(covariate, which);
    moved += modifiers[which].moved;
  }
  rests = moved < settled_ / (2 * set_.covariates()) ? kRests : 0;
  working_.add(feature, change_);
}

// From the covariate's table, less the changes that it has yet to show.
void SmoothModel::update_modifier(int covariate, std::size_t which) {
  Curve& modifier = additive_[covariate].modifiers[which];
  const int modified = set_.modified_arms[which];
  sums_.setZero();
  for (int arm = 0; arm < set_.arms(); ++arm) {
    const double contrast = set_.contrast(modified, arm);
    const auto weight = by_arm_[arm].row(kWeight);
    sums_.row(kResidual) +=
        contrast * (by_arm_[arm].row(kResidual) -
                    weight * change_[arm].array().transpose());
    sums_.row(kWeight) += contrast * contrast * weight;
  }
  modifier.update(
      sums_,
      working_.contrast_dispersion(modified, modifier_clustering(covariate)),
      modifier_line_variance_, working_.largest_step());
  for (int arm = 0; arm < set_.arms(); ++arm)
    change_[arm] += set_.contrast(modified, arm) * modifier.change;
}

// Alternating least squares: each curve is fitted with the others held fixed.
void SmoothModel::update_product(ProductTerm& term) {
  const std::size_t count = term.curves.size();
  for (std::size_t k = count; k-- > 0;) {
    pool_.checkpoint();
    multiplier_.setOnes(set_.size());
    for (std::size_t other = 0; other < count; ++other) {
      if (other == k) continue;
      multiply_by(term.curves[other].values,
                  set_.features[term.features[other]], multiplier_);
    }
    // The curve in hand carries the scale, so that its priors keep their unit.
    const double scale = multiplier_.norm() / std::sqrt(set_.size());
    if (!(scale > 1e-12)) continue;
    multiplier_ /= scale;
    term.curves[(k + 1) % count].values /= scale;
    Curve& curve = term.curves[k];
    curve.values *= scale;
    const Feature& feature = set_.features[term.features[k]];
    working_.tabulate(feature, multiplier_, sums_);
    curve.update(sums_, working_.dispersion(clustering(term)),
                 kProductLineVariance,
                 2 * working_.largest_step() /
                     std::max(2.0, multiplier_.lpNorm<Eigen::Infinity>()));
    working_.add(feature, multiplier_, curve.change);
  }
}

void SmoothModel::learn_shared_variances() {
  Evidence lines;
  Evidence modifier_lines;
  for (const auto& [main, modifiers, rests] : additive_) {
    lines += main.line_evidence;
    for (const Curve& modifier : modifiers)
      modifier_lines += modifier.line_evidence;
  }
  line_variance_ = next_variance(line_variance_, lines, kLinesStandard);
  modifier_line_variance_ = next_variance(
      modifier_line_variance_, modifier_lines, kModifierLinesStandard);
}

double SmoothModel::clustering(const ProductTerm& term) const {
  double product = 1;
  for (const int j : term.features) product *= set_.features[j].clustering;
  return product;
}

double SmoothModel::modifier_clustering(int covariate) const {
  return set_.features[covariate].clustering * set_.features.back().clustering;
}

void SmoothModel::estimate_dispersion() {
  Freedom spent;
  const auto spend = [&](double amount, double between_clusters) {
    spent.in_all += amount;
    spent.between_clusters += amount * between_clusters;
  };
  spend(1, 1);
  spent.on_effect = 1;
  spend(set_.arms() - 1, set_.by_arm ? set_.features.back().clustering : 0);
  for (int j = 0; j < set_.covariates(); ++j) {
    spend(additive_[j].main.freedom, set_.features[j].clustering);
    for (const Curve& modifier : additive_[j].modifiers) {
      spend(modifier.freedom, modifier_clustering(j));
      spent.on_effect +=
          modifier.freedom / static_cast<double>(set_.modified_arms.size());
    }
  }
  for (const ProductTerm& term : products_) {
    for (const Curve& curve : term.curves)
      spend(curve.freedom, clustering(term));
  }
  working_.estimate_dispersion(spent);
  settled_ = std::max(kLeastSettled, kSettledShare * spent.in_all);
}

// A box is one product of three steps, but its pairs are found first. Without
// them the triple takes its true shape, and a pair that is needed comes back.
void SmoothModel::drop_pairs_within(const std::vector<int>& features) {
  const auto is_within = [&](const ProductTerm& term) {
    return term.features.size() == 2 &&
           std::all_of(term.features.begin(), term.features.end(), [&](int j) {
             return std::count(features.begin(), features.end(), j) > 0;
           });
  };
  for (const ProductTerm& term : products_) {
    if (is_within(term))
      working_.add(-product_values(term, set_.features, set_.size()));
  }
  products_.erase(std::remove_if(products_.begin(), products_.end(), is_within),
                  products_.end());
}

void SmoothModel::add_product(const Product& start) {
  ProductTerm term;
  for (const Factor& factor : start) {
    term.features.push_back(factor.feature);
    term.curves.emplace_back(set_.features[factor.feature], false);
    if (&factor != &start.back()) term.curves.back().values = factor.values;
  }
  if (start.size() == 3) drop_pairs_within(term.features);
  products_.push_back(std::move(term));
}

std::vector<Product> SmoothModel::products() const {
  std::vector<Product> result;
  for (const ProductTerm& term : products_) {
    Product& product = result.emplace_back();
    for (std::size_t k = 0; k < term.curves.size(); ++k)
      product.push_back({term.features[k], term.curves[k].values});
  }
  return result;
}

std::vector<int> SmoothModel::shortlist(std::size_t most) const {
  std::vector<double> strength(set_.features.size(), kInfinity);
  const double information =
      working_.rows().row(kWeight).sum() / working_.dispersion(0);
  for (int j = 0; j < set_.covariates(); ++j) {
    const auto& [main, modifiers, rests] = additive_[j];
    const Vector& share = set_.features[j].share;
    double variance = spread(main.values, share);
    for (const Curve& modifier : modifiers)
      variance += spread(modifier.values, share) / (2 * set_.arms());
    strength[j] = information * variance;
    if (main.line_evidence.expected > 0)
      strength[j] += main.line_evidence.observed / main.line_evidence.expected;
  }
  for (const ProductTerm& term : products_) {
    for (const int j : term.features) strength[j] = kInfinity;
  }
  std::vector<int> list;
  for (int j = 0; j < static_cast<int>(strength.size()); ++j) {
    if (set_.features[j].varies()) list.push_back(j);
  }
  std::stable_sort(list.begin(), list.end(),
                   [&](int a, int b) { return strength[a] > strength[b]; });
  list.resize(std::min(most, list.size()));
  return list;
}

Vector SmoothModel::predict(const BinnedTable& table, Index size) const {
  const std::vector<Bin> untreated(set_.by_arm ? 0 : size);
  const std::vector<Bin>& arm = set_.by_arm ? table.back().bins : untreated;
  Vector eta(size);
  for (Index i = 0; i < size; ++i) eta[i] = intercept_[arm[i]];
  Matrix values;
  for (int j = 0; j < set_.covariates(); ++j) {
    pool_.checkpoint();
    const auto& [main, modifiers, rests] = additive_[j];
    values = main.values.replicate(1, set_.arms());
    for (std::size_t which = 0; which < modifiers.size(); ++which) {
      for (int a = 0; a < set_.arms(); ++a) {
        values.col(a) += set_.contrast(set_.modified_arms[which], a) *
                         modifiers[which].values;
      }
    }
    for (Index i = 0; i < size; ++i) eta[i] += values(table[j].bins[i], arm[i]);
  }
  for (const ProductTerm& term : products_)
    eta += product_values(term, table, size);
  return eta;
}

}  // namespace causalit
