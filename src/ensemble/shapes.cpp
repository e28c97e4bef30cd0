#include "ensemble/shapes.h"

#include <algorithm>
#include <cmath>

#include "base/kernels.h"
#include "regression/cholesky.h"

namespace causalit::ensemble {
namespace {

// A shape's size is the prior variance of its z statistic's mean.
constexpr double kFaintSize = 1.5;
constexpr double kUsualSize = 6;
constexpr double kImpossible = -1e100;

// A size is in standard errors, which are vast where the rows all had one arm.
// So it shrinks for a shape with under this share of its rows' usual `v`.
constexpr double kThinShare = 0.2;

using ByCode = std::vector<CodeSums>;

double trust_in(const CodeSums& sums) {
  return std::min(1.0, sums.v / (kThinShare * sums.usual));
}

// A posterior mean, and the log of its Bayes factor against a flat curve.
struct Fitted {
  double evidence = kImpossible;
  Values values;
};

// Turns logarithms into shares, and returns the logarithm of their sum.
template <class Logs>
double to_shares(Logs& logs) {
  const double largest = *std::max_element(logs.begin(), logs.end());
  double sum = 0;
  for (double& value : logs) {
    value = value < largest - 30 ? 0 : std::exp(value - largest);
    sum += value;
  }
  for (double& value : logs) value /= sum;
  return largest + std::log(sum);
}

void add_multiple(Values& sum, const Values& values, double times) {
  for (std::size_t i = 0; i < values.size(); ++i) sum[i] += times * values[i];
}

Fitted average_equally(const std::vector<Fitted>& fits) {
  Values shares;
  for (const Fitted& fit : fits) shares.push_back(fit.evidence);
  Fitted mean{to_shares(shares) - std::log(fits.size()),
              Values(fits[0].values.size())};
  for (std::size_t k = 0; k < fits.size(); ++k)
    add_multiple(mean.values, fits[k].values, shares[k]);
  return mean;
}

// Of some rival regressors, each with its centred sums, just one acts. Gives
// each one's mean coefficient. With no `size`, it follows the strongest rival,
// at a price, as a prior with heavy tails would.
Fitted weigh_rivals(const ByCode& rivals, double size = 0) {
  Fitted fit{kImpossible, Values(rivals.size(), kImpossible)};
  int count = 0;
  double strongest = 0;
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    if (!(rivals[k].v > 0)) continue;
    fit.values[k] = rivals[k].z * rivals[k].z / rivals[k].v;
    strongest = std::max(strongest, fit.values[k]);
    ++count;
  }
  if (count == 0) return {kImpossible, Values(rivals.size())};
  double price = 0;
  if (size == 0) {
    size = std::max(kUsualSize, strongest - 1);
    price = std::log(size / kUsualSize) / 4;
  }
  const auto kept = [&](const CodeSums& rival) {
    const double own = size * trust_in(rival);
    return own / (1 + own);
  };
  const double full_volume = std::log1p(size);
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    if (!(rivals[k].v > 0)) continue;
    const double trust = trust_in(rivals[k]);
    const double volume = trust < 1 ? std::log1p(size * trust) : full_volume;
    fit.values[k] = (fit.values[k] * kept(rivals[k]) - volume) / 2;
  }
  fit.evidence = to_shares(fit.values) - std::log(count) - price;
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    if (fit.values[k] > 0)
      fit.values[k] *= kept(rivals[k]) * rivals[k].z / rivals[k].v;
  }
  return fit;
}

// Sums times a regressor, and times its square.
struct Moments {
  void add(const CodeSums& sums, double x) {
    first.add(sums, x);
    second.add(sums, x * x);
  }
  // A regressor that barely varies is no rival.
  CodeSums centred(const CodeSums& total) const {
    const double mean = first.v / total.v;
    const double spread = second.v - first.v * mean;
    return {
        first.z, spread > 1e-8 * second.v ? spread : 0,
        std::abs(second.usual - mean * (2 * first.usual - mean * total.usual))};
  }

  CodeSums first;
  CodeSums second;
};

// The regressor that is 1 in `side`, and 0 in the rest of `total`.
CodeSums indicator_of(const CodeSums& side, const CodeSums& total) {
  Moments moments;
  moments.add(side, 1);
  return moments.centred(total);
}

Fitted fit_multiple(const Values& curve, const ByCode& sums,
                    const CodeSums& total, double size = 0) {
  Moments moments;
  for (std::size_t code = 0; code < sums.size(); ++code)
    moments.add(sums[code], curve[code]);
  const Fitted slope = weigh_rivals({moments.centred(total)}, size);
  Fitted fit{slope.evidence, Values(curve.size())};
  add_multiple(fit.values, curve, slope.values[0]);
  return fit;
}

Fitted fit_step(const Axis& axis, const ByCode& sums, const CodeSums& total) {
  constexpr double kLeastShare = 0.02;
  ByCode rivals(axis.count);
  CodeSums side;
  for (int code = axis.count - 1; code > 0; --code) {
    if (!axis.ordered) side = {};
    side.add(sums[code]);
    if (std::min(side.v, total.v - side.v) > kLeastShare * total.v)
      rivals[code] = indicator_of(side, total);
  }
  Fitted fit = weigh_rivals(rivals);
  for (int code = 1; axis.ordered && code < axis.count; ++code)
    fit.values[code] += fit.values[code - 1];
  return fit;
}

// Flat, then straight between two knots, then flat: a hinge or an S.
Fitted fit_ramp(const Axis& axis, const ByCode& sums, const CodeSums& total) {
  const std::vector<int>& knots = axis.knots;
  const Values& x = axis.position;
  ByCode above(axis.count);
  for (int code = axis.count - 2; code > 0; --code) {
    above[code] = above[code + 1];
    above[code].add(sums[code + 1]);
  }
  ByCode rivals;
  for (std::size_t from = 0; from < knots.size(); ++from) {
    Moments rising;
    for (std::size_t to = from + 1; to < knots.size(); ++to) {
      for (int code = knots[to - 1] + 1; code <= knots[to]; ++code)
        rising.add(sums[code], x[code] - x[knots[from]]);
      Moments whole = rising;
      whole.add(above[knots[to]], x[knots[to]] - x[knots[from]]);
      rivals.push_back(whole.centred(total));
    }
  }
  const Fitted slopes = weigh_rivals(rivals);
  Values bends(axis.count);
  auto slope = slopes.values.begin();
  for (std::size_t from = 0; from < knots.size(); ++from) {
    for (std::size_t to = from + 1; to < knots.size(); ++to) {
      bends[knots[from]] += *slope;
      bends[knots[to]] -= *slope++;
    }
  }
  Fitted fit{slopes.evidence, Values(axis.count)};
  double rise = 0;
  for (int code = 2; code < axis.count; ++code) {
    rise += bends[code - 1];
    fit.values[code] = fit.values[code - 1] + rise * (x[code] - x[code - 1]);
  }
  return fit;
}

// Two sizes for a shape with many coefficients, from what the codes explain.
std::array<double, 2> larger_sizes(const ByCode& sums, double trust) {
  double excess = 0;
  for (const CodeSums& code : sums)
    excess += code.v > 0 ? code.z * code.z / code.v - 1 : 0;
  return {trust * std::max(12.0, excess / 5),
          trust * std::max(60.0, 2 * excess)};
}

Fitted fit_smooth(const Axis& axis, const ByCode& sums, double total,
                  double trust) {
  constexpr int kSize = Axis::kBasisSize;
  // How the prior variance is shared: in a gentle bend, and in a wave.
  constexpr std::array<std::array<double, kSize>, 2> kProfiles = {
      {{0.45, 0.45, 0.04, 0.04, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 1e-4},
       {0.15, 0.05, 0.2, 0.2, 0.17, 0.11, 0.06, 0.03, 0.02, 0.01}}};
  Values z;
  Values v;
  for (const CodeSums& code : sums) {
    z.push_back(code.z);
    v.push_back(code.v);
  }
  const Block basis{axis.basis.data(), axis.count, axis.count, kSize};
  Matrix gram = Matrix::Zero(kSize, kSize);
  std::array<double, kSize> scores{};
  std::array<double, kSize> means{};
  kernels().add_cross_product(basis, v.data(), gram.data());
  kernels().add_transposed(basis, z.data(), scores.data());
  kernels().add_transposed(basis, v.data(), means.data());
  for (int k = 0; k < kSize; ++k) {
    for (int j = 0; j <= k; ++j) gram(j, k) -= means[j] * means[k] / total;
  }
  std::vector<Fitted> fits;
  Cholesky cholesky;
  Matrix penalised;
  for (const double size : larger_sizes(sums, trust)) {
    for (const auto& profile : kProfiles) {
      penalised = gram;
      for (int k = 0; k < kSize; ++k)
        penalised(k, k) += total / (size * profile[k]);
      cholesky.factor(penalised);
      Fitted& fit =
          fits.emplace_back(Fitted{0, Values(scores.begin(), scores.end())});
      cholesky.solve(fit.values.data());
      double volume = 1;
      for (int k = 0; k < kSize; ++k) {
        fit.evidence += scores[k] * fit.values[k] / 2;
        const double pivot = cholesky.upper()(k, k);
        volume *= std::max(1.0, pivot * pivot * size * profile[k] / total);
      }
      fit.evidence -= std::log(volume) / 2;
    }
  }
  const Fitted coefficients = average_equally(fits);
  Fitted fit{coefficients.evidence, Values(axis.count)};
  kernels().multiply(basis, coefficients.values.data(), fit.values.data());
  return fit;
}

// Random effects around a mean that is not shrunk.
Fitted fit_levels(const ByCode& sums, double total, double size) {
  const double variance = size / total;
  Fitted fit{0, Values(sums.size())};
  ScoreSums pooled;
  for (const CodeSums& level : sums) {
    const double left = 1 / (1 + level.v * variance);
    pooled.add({level.z * left, level.v * left});
    fit.evidence += (level.z * level.z * variance * left + std::log(left)) / 2;
  }
  const double mean = pooled.z / pooled.v;
  fit.evidence += (pooled.z * mean - std::log(pooled.v / total)) / 2;
  for (std::size_t code = 0; code < sums.size(); ++code) {
    fit.values[code] =
        (sums[code].z - mean * sums[code].v) / (sums[code].v + 1 / variance);
  }
  return fit;
}

Fitted fit_shape(int shape, const Axis& axis, const ByCode& sums,
                 const CodeSums& total) {
  const double trust = trust_in(total);
  if (axis.ordered) {
    if (shape == kFaintLine)
      return fit_multiple(axis.position, sums, total, kFaintSize);
    if (shape == kLine || axis.basis.empty())
      return fit_multiple(axis.position, sums, total);
    if (shape == kRamp) return fit_ramp(axis, sums, total);
    if (shape == kSmooth) return fit_smooth(axis, sums, total.v, trust);
  }
  if (shape == kStep) return fit_step(axis, sums, total);
  if (shape == kFaintLine)
    return fit_levels(sums, total.v, 2 * kFaintSize * trust);
  return fit_levels(sums, total.v,
                    larger_sizes(sums, trust)[shape == kSmooth ? 1 : 0]);
}

// Gives the codes with values a mean effect of 0. Returns their sums before.
CodeSums centre_present(ByCode& sums) {
  sums[0] = {};
  CodeSums all;
  for (const CodeSums& code : sums) all.add(code);
  if (!(all.v > 0)) return all;
  for (CodeSums& code : sums) code.z -= code.v * all.z / all.v;
  return all;
}

// Missing values differ from the rest only as far as their own evidence goes.
void place_missing(ShapedCurve& curve, const CodeSums& missing,
                   const CodeSums& present, double flat_chance) {
  CodeSums total = present;
  total.add(missing);
  CodeSums apart = indicator_of(missing, total);
  apart.z -= missing.v * total.z / total.v;
  const Fitted gap = weigh_rivals({apart});
  const double log_odds = gap.evidence + std::log((1 - flat_chance) / 4);
  const double size =
      gap.values[0] / (1 + std::exp(-std::max(log_odds, -50.0)));
  for (double& value : curve.values) value -= size * missing.v / total.v;
  curve.values[0] += size;
  curve.log_odds = std::max(curve.log_odds, log_odds);
}

}  // namespace

ShapedCurve average_shapes(const Axis& axis, std::vector<CodeSums> sums,
                           const ShapeChances& prior, const Values* echo) {
  ShapedCurve curve{Values(axis.count), prior, kImpossible};
  const CodeSums missing = sums[0];
  const CodeSums present = centre_present(sums);
  if (!(present.v > 0)) return curve;
  std::array<Fitted, kShapes> fits;
  fits[kFlat].evidence = 0;
  for (int shape = kFaintLine; shape < kEcho; ++shape) {
    if (prior[shape] > 0) fits[shape] = fit_shape(shape, axis, sums, present);
  }
  if (echo != nullptr) fits[kEcho] = fit_multiple(*echo, sums, present);
  for (int shape = 0; shape < kShapes; ++shape) {
    curve.chances[shape] = prior[shape] > 0
                               ? std::log(prior[shape]) + fits[shape].evidence
                               : kImpossible;
  }
  const double flat = curve.chances[kFlat];
  curve.log_odds =
      *std::max_element(curve.chances.begin() + 1, curve.chances.end()) - flat;
  to_shares(curve.chances);
  const double flat_chance = curve.chances[kFlat];
  if (flat_chance > 1e-6 && flat_chance < 1 - 1e-6)
    curve.log_odds = std::log(1 / flat_chance - 1);
  for (int shape = kFaintLine; shape < kShapes; ++shape)
    add_multiple(curve.values, fits[shape].values, curve.chances[shape]);
  double mean = 0;
  for (int code = 1; code < axis.count; ++code)
    mean += curve.values[code] * sums[code].v / present.v;
  for (double& value : curve.values) value -= mean;
  curve.values[0] = 0;
  if (missing.v > 0) place_missing(curve, missing, present, prior[kFlat]);
  return curve;
}

}  // namespace causalit::ensemble
