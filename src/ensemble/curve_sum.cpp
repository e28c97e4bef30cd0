#include "ensemble/curve_sum.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/kernels.h"

namespace causalit::ensemble {
namespace {

// Among curves that are not flat.
constexpr ShapeChances kMainShapes = {0, 0.25, 0.3, 0.15, 0.17, 0.13, 0};
constexpr ShapeChances kOtherShapes = {0, 0, 0.3, 0.2, 0.3, 0.2, 0};
// Log odds at which a term is taken to be real, and to be worth keeping.
constexpr double kEstablished = 2;
constexpr double kPlausible = -2;
// Changes in the fit, on the scale of a chi-squared statistic.
constexpr double kUnnoticed = 1e-3;
constexpr double kAtRest = 0.2;
constexpr std::size_t kMostParents = 6;

ShapeChances with_flat(ShapeChances shapes, double chance) {
  for (double& share : shapes) share *= chance;
  shapes[kFlat] = 1 - chance;
  return shapes;
}

// About three modifiers are expected, however many columns there are.
ShapeChances first_prior(int columns) {
  return with_flat(kMainShapes, std::min(0.5, 3.0 / columns));
}

bool has_column(const CurveProduct& curves, int column) {
  return std::any_of(curves.begin(), curves.end(), [&](const CodeCurve& curve) {
    return curve.column == column;
  });
}

bool have_same_columns(const CurveProduct& a, const CurveProduct& b) {
  return a.size() == b.size() &&
         std::all_of(a.begin(), a.end(), [&](const CodeCurve& curve) {
           return has_column(b, curve.column);
         });
}

}  // namespace

CurveSum::CurveSum(const ScoredRows& rows, const std::vector<Axis>& axes,
                   ThreadPool& pool)
    : rows_(rows),
      axes_(axes),
      pool_(pool),
      constant_(rows.effect),
      residual_(rows.residual),
      dispersion_(rows.dispersion(residual_)),
      order_(axes.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  for (const int j : order_) terms_.push_back(flat_term({}, j, 0));
}

CurveSum::Term CurveSum::flat_term(CurveProduct curves, int column,
                                   double chance) const {
  curves.push_back({column, Values(axes_[column].count)});
  return {std::move(curves), chance};
}

void CurveSum::multiply(const CurveProduct& curves, std::size_t count) {
  multiplier_.assign(residual_.size(), 1);
  for (std::size_t k = 0; k < count; ++k) {
    const Code* codes = rows_.table.columns[curves[k].column].codes;
    for (int i = 0; i < rows_.table.size; ++i)
      multiplier_[i] *= curves[k].values[codes[i]];
  }
}

// The product of any other curves must be in `multiplier_`.
ShapedCurve CurveSum::fit_last(const Term& term,
                               std::vector<CodeSums>& sums) const {
  pool_.checkpoint();
  const CodeCurve& curve = term.curves.back();
  const Code* codes = rows_.table.columns[curve.column].codes;
  const bool is_product = term.curves.size() > 1;
  sums.assign(curve.values.size(), {});
  for (int i = 0; i < rows_.table.size; ++i) {
    const double times = is_product ? multiplier_[i] : 1;
    sums[codes[i]].add(
        {times * residual_[i], times * times * rows_.v[i], times * times});
  }
  double inflation = 1;
  for (const CodeCurve& each : term.curves)
    inflation = std::max(inflation, rows_.inflation[each.column]);
  const double scale = 1 / (dispersion_ * inflation);
  const double mean_v = rows_.total / rows_.table.size;
  for (std::size_t code = 0; code < sums.size(); ++code) {
    CodeSums& own = sums[code];
    own = {scale * (own.z + own.v * curve.values[code]), scale * own.v,
           scale * mean_v * own.usual};
  }
  const Axis& axis = axes_[curve.column];
  if (term.chance == 0) return average_shapes(axis, sums, main_prior_, nullptr);
  // In a product, a column is likely to act as it does alone.
  const Term& main = terms_[curve.column];
  const bool echoes = is_product && main.log_odds > 0;
  ShapeChances prior =
      with_flat(kOtherShapes, echoes ? term.chance / 3 : term.chance);
  if (echoes) {
    prior[kEcho] = 2 * term.chance / 3;
    prior[kFlat] -= prior[kEcho];
  }
  return average_shapes(axis, sums, prior,
                        echoes ? &main.curves[0].values : nullptr);
}

// Returns how far the fit moved.
double CurveSum::update(Term& term) {
  const bool is_product = term.curves.size() > 1;
  if (is_product) multiply(term.curves, term.curves.size() - 1);
  std::vector<CodeSums> sums;
  ShapedCurve fitted = fit_last(term, sums);
  term.log_odds = fitted.log_odds;
  term.chances = fitted.chances;
  CodeCurve& curve = term.curves.back();
  Values change = fitted.values;
  double moved = 0;
  for (std::size_t code = 0; code < change.size(); ++code) {
    change[code] -= curve.values[code];
    moved += sums[code].v * change[code] * change[code];
  }
  if (!(moved > kUnnoticed)) return 0;
  curve.values = std::move(fitted.values);
  const Code* codes = rows_.table.columns[curve.column].codes;
  for (int i = 0; i < rows_.table.size; ++i)
    residual_[i] -=
        rows_.v[i] * change[codes[i]] * (is_product ? multiplier_[i] : 1);
  return moved;
}

// A doubtful product keeps its other curves, which would only learn its noise.
double CurveSum::update_product(Term& term) {
  double moved = update(term);
  for (std::size_t k = 1; k < term.curves.size(); ++k) {
    if (term.log_odds < 2 * kEstablished) break;
    Values& last = term.curves.back().values;
    const double size = std::sqrt(
        std::inner_product(last.begin(), last.end(), last.begin(), 0.0));
    if (!(size > 0)) break;
    for (double& value : last) value /= size;
    std::rotate(term.curves.begin(), term.curves.begin() + 1,
                term.curves.end());
    for (double& value : term.curves.back().values) value *= size;
    moved += update(term);
  }
  return moved;
}

void CurveSum::learn_prior() {
  // The first prior counts as this many columns, or as a share of them.
  const auto columns = static_cast<int>(axes_.size());
  const double weight = std::max(4.0, columns / 5.0);
  main_prior_ = first_prior(columns);
  for (int shape = 0; shape < kShapes; ++shape) {
    double count = weight * main_prior_[shape];
    for (int j = 0; j < columns; ++j) count += terms_[j].chances[shape];
    main_prior_[shape] = count / (weight + columns);
  }
}

void CurveSum::settle(int most_sweeps, bool learns_prior) {
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    double moved = 0;
    for (const int j : order_) moved += update(terms_[j]);
    for (std::size_t k = axes_.size(); k < terms_.size(); ++k)
      moved += update_product(terms_[k]);
    const double shift =
        std::accumulate(residual_.begin(), residual_.end(), 0.0) / rows_.total;
    constant_ += shift;
    for (int i = 0; i < rows_.table.size; ++i)
      residual_[i] -= shift * rows_.v[i];
    if (learns_prior) {
      dispersion_ = rows_.dispersion(residual_);
      learn_prior();
    }
    if (moved < kAtRest) break;
  }
}

std::vector<int> CurveSum::strongest_mains() const {
  std::vector<int> columns(axes_.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::stable_sort(columns.begin(), columns.end(), [&](int a, int b) {
    return terms_[a].log_odds > terms_[b].log_odds;
  });
  return columns;
}

// The likeliest products of two lines, which may act with no main effect.
std::vector<CurveSum::Term> CurveSum::line_pairs(
    const std::vector<int>& columns) const {
  const auto count =
      static_cast<int>(std::min<std::size_t>(columns.size(), 64));
  Values lines(kBlockRows * count);
  Values scores(static_cast<std::size_t>(count) * count);
  for (int first = 0; first < rows_.table.size; first += kBlockRows) {
    const auto size = std::min<int>(kBlockRows, rows_.table.size - first);
    for (int k = 0; k < count; ++k) {
      const Code* codes = rows_.table.columns[columns[k]].codes + first;
      const Values& position = axes_[columns[k]].position;
      for (int i = 0; i < size; ++i)
        lines[k * kBlockRows + i] = position[codes[i]];
    }
    kernels().add_cross_product({lines.data(), kBlockRows, size, count},
                                &residual_[first], scores.data());
  }
  std::vector<std::pair<double, int>> ranked;
  for (int k = 0; k < count; ++k) {
    for (int j = 0; j < k; ++j)
      ranked.emplace_back(-std::abs(scores[k * count + j]), k * count + j);
  }
  std::sort(ranked.begin(), ranked.end());
  const double chance = 1 / (2.0 + static_cast<double>(ranked.size()));
  ranked.resize(std::min<std::size_t>(ranked.size(), 3));
  std::vector<Term> pairs;
  for (const auto& [score, at] : ranked) {
    for (const auto& [a, b] : {std::pair{at / count, at % count},
                               std::pair{at % count, at / count}}) {
      pairs.push_back(flat_term({{columns[a], axes_[columns[a]].position}},
                                columns[b], chance));
    }
  }
  return pairs;
}

// Modifiers are likelier to act together than with any other column.
void CurveSum::try_partners(const CurveProduct& parent,
                            std::vector<Term>& found) {
  multiply(parent, parent.size());
  std::vector<CodeSums> sums;
  const auto columns = static_cast<int>(axes_.size());
  for (int j = 0; j < columns; ++j) {
    if (has_column(parent, j)) continue;
    const double chance = terms_[j].log_odds > 0 ? 0.2 : 0.4 / (2 + columns);
    Term term = flat_term(parent, j, parent.size() > 1 ? chance / 2 : chance);
    term.log_odds = fit_last(term, sums).log_odds;
    if (term.log_odds > kPlausible) found.push_back(std::move(term));
  }
}

bool CurveSum::add_terms(bool is_first_round) {
  const std::vector<int> mains = strongest_mains();
  std::vector<Term> found = line_pairs(mains);
  std::vector<CodeSums> sums;
  for (Term& pair : found) {
    multiply(pair.curves, 1);
    pair.log_odds = fit_last(pair, sums).log_odds;
  }
  for (std::size_t k = 0; k < std::min(mains.size(), kMostParents); ++k) {
    const Term& main = terms_[mains[k]];
    if (main.log_odds < kEstablished) break;
    try_partners(main.curves, found);
    // A second curve lets a column have, say, both a trend and a step.
    if (is_first_round && main.log_odds > 4 * kEstablished)
      terms_.push_back(flat_term({}, mains[k], 0.2));
  }
  std::size_t parents = 0;
  for (const Term& term : terms_) {
    if (term.curves.size() == 2 && term.log_odds > 2 * kEstablished &&
        parents++ < kMostParents / 2)
      try_partners(term.curves, found);
  }
  std::stable_sort(
      found.begin(), found.end(),
      [](const Term& a, const Term& b) { return a.log_odds > b.log_odds; });
  bool is_news = false;
  std::size_t added = 0;
  for (Term& term : found) {
    if (term.log_odds < kPlausible || added == kMostParents) break;
    const auto repeats = [&](const Term& known) {
      return have_same_columns(known.curves, term.curves);
    };
    // Columns get a second product only on strong evidence, in a later round.
    if (std::any_of(terms_.end() - static_cast<int>(added), terms_.end(),
                    repeats) ||
        (term.log_odds < kEstablished &&
         std::any_of(terms_.begin(), terms_.end(), repeats)))
      continue;
    update_product(term);
    is_news = is_news || term.log_odds > kEstablished;
    terms_.push_back(std::move(term));
    ++added;
  }
  return is_news;
}

void CurveSum::fit_lines() {
  const double chance = 1;
  main_prior_ = with_flat({0, 1}, chance);
  // With many columns, each line is expected to be fainter still.
  dispersion_ *= std::max(1.0, static_cast<double>(axes_.size()) / 12);
  settle(8, false);
}

void CurveSum::fit_curves() {
  main_prior_ = first_prior(static_cast<int>(axes_.size()));
  // Of correlated columns, the first to be fitted keeps what they share.
  std::vector<CodeSums> sums;
  for (Term& term : terms_) term.log_odds = fit_last(term, sums).log_odds;
  order_ = strongest_mains();
  settle(8, true);
  for (int round = 0; round < 3; ++round) {
    const std::size_t before = terms_.size();
    const bool is_news = add_terms(round == 0);
    if (terms_.size() > before) settle(4, true);
    if (!is_news) break;
  }
}

EffectModel CurveSum::model() const {
  EffectModel model;
  model.constant = constant_;
  for (const Term& term : terms_) {
    const Values& last = term.curves.back().values;
    if (std::any_of(last.begin(), last.end(), [](double x) { return x != 0; }))
      model.products.push_back(term.curves);
  }
  return model;
}

}  // namespace causalit::ensemble
