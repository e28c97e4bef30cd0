#include "learners/product_screen.h"

#include <algorithm>
#include <cmath>

#include "base/kernels.h"

namespace causalit {
namespace {

constexpr Index kMostScreenedRows = 100'000;
constexpr double kMostWork = 1e8;  // Rows times the square of the features.
constexpr std::size_t kFewestFeatures = 40;
constexpr std::size_t kFewestPairs = 15;
constexpr std::size_t kMostAtOnce = 4;

// Centred and scaled over the training rows, with its far tails cut so that no
// few rows decide. Empty if it does not vary.
Vector standardised(const Vector& values, const Feature& feature) {
  constexpr double kLimit = 4;
  Eigen::ArrayXd result = values.array() - feature.share.dot(values);
  const double size = std::sqrt(feature.share.dot(result.square().matrix()));
  if (!(size > 1e-9)) return {};
  result = (result / size).max(-kLimit).min(kLimit);
  return result - feature.share.dot(result.matrix());
}

// From -1/2 to 1/2, with 0 for missing values.
Vector centred_ranks(const Feature& feature) {
  const Index count = feature.missing_bin();
  Vector rank = Vector::Zero(count + 1);
  double below = (feature.share[count] - 1) / 2;
  for (Index bin = 0; bin < count; ++bin) {
    rank[bin] = below + feature.share[bin] / 2;
    below += feature.share[bin];
  }
  return rank;
}

// The functions that stand for a feature, each only if it differs from those
// before: its main effect; its line, rank and distance from the median, or its
// common levels; and its being missing.
std::vector<Vector> codings_of(const Feature& feature, const Vector* effect) {
  constexpr double kCommonShare = 0.08;
  constexpr double kAlike = 0.9;
  const Index count = feature.missing_bin();
  std::vector<Vector> codings;
  const auto offer = [&](const Vector& values) {
    const Vector coding = standardised(values, feature);
    const auto product = [&](const Vector& a, const Vector& b) {
      return feature.share.dot(a.cwiseProduct(b));
    };
    const auto is_alike = [&](const Vector& other) {
      return std::abs(product(coding, other)) >
             kAlike *
                 std::sqrt(product(coding, coding) * product(other, other));
    };
    if (coding.size() > 0 &&
        std::none_of(codings.begin(), codings.end(), is_alike))
      codings.push_back(coding);
  };
  if (effect != nullptr) offer(*effect);
  if (feature.ordered) {
    offer(line_of(feature));
    const Vector rank = centred_ranks(feature);
    offer(rank);
    offer(rank.cwiseAbs());
  }
  for (Index bin = feature.ordered ? count : 0; bin <= count; ++bin) {
    if (feature.share[bin] > kCommonShare) offer(Vector::Unit(count + 1, bin));
  }
  return codings;
}

std::vector<Product> columns_to_screen(const SmoothModel& model, Index rows) {
  const TrainingSet& set = model.working().set();
  const auto affordable = static_cast<std::size_t>(
      std::sqrt(kMostWork / static_cast<double>(rows)));
  std::vector<Product> columns;
  for (Product& product : model.products()) {
    bool varies = product.size() == 2;
    for (Factor& factor : product) {
      factor.values = standardised(factor.values, set.features[factor.feature]);
      varies = varies && factor.values.size() > 0;
    }
    if (varies) columns.push_back(product);
  }
  for (const int j : model.shortlist(std::max(kFewestFeatures, affordable))) {
    const Vector* effect =
        j < set.covariates() ? &model.main_effect(j) : nullptr;
    for (const Vector& coding : codings_of(set.features[j], effect))
      columns.push_back({{j, coding}});
  }
  return columns;
}

// For each pair of columns, in the upper triangle: the sum of their product
// with the residuals, and its variance.
std::array<Matrix, 2> pair_scores(const std::vector<Product>& columns,
                                  const WorkingFit& working, Index rows,
                                  ThreadPool& pool) {
  const TrainingSet& set = working.set();
  const auto width = static_cast<Index>(columns.size());
  std::array<Matrix, 2> sums = {Matrix::Zero(width, width),
                                Matrix::Zero(width, width)};
  Matrix x(kBlockRows, width);
  std::array<Index, kBlockRows> row{};
  std::array<double, kBlockRows> residual{};
  std::array<double, kBlockRows> variance{};
  for (Index first = 0; first < rows; first += kBlockRows) {
    pool.checkpoint();
    const Index size = std::min<Index>(kBlockRows, rows - first);
    for (Index i = 0; i < size; ++i) {
      row[i] = (first + i) * set.size() / rows;
      residual[i] = working.rows()(kResidual, row[i]);
      // The first term guards against uneven noise, and the second against
      // cells without an event.
      variance[i] = (residual[i] * residual[i] +
                     working.dispersion(0) * working.rows()(kWeight, row[i])) /
                    2;
    }
    x.setOnes();
    for (Index j = 0; j < width; ++j) {
      for (const Factor& factor : columns[j]) {
        const std::vector<Bin>& bins = set.features[factor.feature].bins;
        for (Index i = 0; i < size; ++i) x(i, j) *= factor.values[bins[row[i]]];
      }
    }
    const Block block{x.data(), kBlockRows, size, width};
    kernels().add_cross_product(block, residual.data(), sums[0].data());
    x = x.cwiseAbs2();
    kernels().add_cross_product(block, variance.data(), sums[1].data());
  }
  return sums;
}

std::size_t features_in_common(const Product& a, const Product& b) {
  std::size_t count = 0;
  for (const Factor& one : a) {
    for (const Factor& other : b) count += one.feature == other.feature ? 1 : 0;
  }
  return count;
}

// A chi-squared statistic, from one cell of pair_scores().
double statistic_of(const Product& a, const Product& b, double score,
                    double variance, const WorkingFit& working) {
  const auto clustering = [&](const Product& column) {
    double product = 1;
    for (const Factor& factor : column)
      product *= working.set().features[factor.feature].clustering;
    return product;
  };
  const double design_effect =
      working.dispersion(clustering(a) * clustering(b)) / working.dispersion(0);
  return score * score / variance / design_effect;
}

double statistic_on_all_rows(const Product& a, const Product& b,
                             const WorkingFit& working, ThreadPool& pool) {
  const auto [score, variance] =
      pair_scores({a, b}, working, working.set().size(), pool);
  return statistic_of(a, b, score(0, 1), variance(0, 1), working);
}

// Strongest first.
std::vector<Product> screen_products(const SmoothModel& model,
                                     ThreadPool& pool) {
  const WorkingFit& working = model.working();
  const Index rows = std::min(working.set().size(), kMostScreenedRows);
  const std::vector<Product> columns = columns_to_screen(model, rows);
  const auto [score, variance] = pair_scores(columns, working, rows, pool);

  struct Pair {
    double statistic;
    Index a;
    Index b;
  };
  std::vector<Pair> pairs;
  for (Index b = 0; b < score.cols(); ++b) {
    for (Index a = 0; a < b; ++a) {
      if (columns[b].size() > 1 || !(variance(a, b) > 0) ||
          features_in_common(columns[a], columns[b]) > 0)
        continue;
      pairs.push_back({statistic_of(columns[a], columns[b], score(a, b),
                                    variance(a, b), working),
                       a, b});
    }
  }
  // The expected largest of so many chi-squared statistics, and a little more.
  // Each product already found lowers the bar, as in a control of the false
  // discovery rate.
  const auto tried = static_cast<double>(pairs.size() + kFewestPairs);
  const auto found = static_cast<double>(model.products().size());
  const double threshold = 2 * std::log1p(tried / (1 + found));
  pairs.erase(std::remove_if(
                  pairs.begin(), pairs.end(),
                  [&](const Pair& pair) { return pair.statistic < threshold; }),
              pairs.end());
  std::stable_sort(
      pairs.begin(), pairs.end(),
      [](const Pair& x, const Pair& y) { return x.statistic > y.statistic; });
  std::vector<Product> chosen;
  for (const Pair& pair : pairs) {
    Product product = columns[pair.a];
    product.push_back(columns[pair.b].front());
    // It may only echo a stronger one. The next round will tell.
    const auto is_echo = [&](const Product& other) {
      return features_in_common(product, other) > 0;
    };
    if (std::any_of(chosen.begin(), chosen.end(), is_echo)) continue;
    // A fit to all rows cannot remove a subsample's noise, which would then be
    // found again in every round.
    if (rows < working.set().size() &&
        statistic_on_all_rows(columns[pair.a], columns[pair.b], working, pool) <
            threshold)
      continue;
    chosen.push_back(product);
    if (chosen.size() == kMostAtOnce) break;
  }
  return chosen;
}

}  // namespace

void add_products(SmoothModel& model, int most, ThreadPool& pool) {
  constexpr int kMostRounds = 12;
  for (int round = 0; round < kMostRounds && most > 0; ++round) {
    const std::vector<Product> found = screen_products(model, pool);
    if (found.empty()) return;
    for (const Product& product : found) {
      if (most-- > 0) model.add_product(product);
    }
    model.fit();
  }
}

}  // namespace causalit
