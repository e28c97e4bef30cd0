#include "tree/node_shapes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "regression/cross_product.h"
#include "tree/p_values.h"

namespace causalit {
namespace {

// In the order of Shape. Each is divided equally among its members.
constexpr std::array<double, 6> kShareOfShape = {0.38, 0.22, 0.07,
                                                 0.15, 0.08, 0.10};

double share_of(Shape shape) {
  return kShareOfShape.at(static_cast<std::size_t>(shape));
}

// The others are products of two ranks.
bool is_line(Shape shape) {
  return shape == Shape::line || shape == Shape::risk;
}

constexpr int kHighestRank = 4096;

// Nearly all of the pairs' evidence is in the best few, so only those get a
// variance of their own. The others count as having a p-value of 1.
constexpr std::size_t kMostPairsTested = 16;

// By rank, which may be negative.
const double* normal_scores_of_ranks() {
  static const std::vector<double> kScores = [] {
    std::vector<double> scores;
    for (int rank = -kHighestRank; rank <= kHighestRank; ++rank)
      scores.push_back(normal_score(0.5 + rank / (2.0 * kHighestRank + 1)));
    return scores;
  }();
  return &kScores[kHighestRank];
}

// Wilson and Hilferty's cube root.
double log_chi_squared_tail_near(double x, double freedom) {
  const double variance = 2 / (9 * freedom);
  const double z =
      (std::cbrt(x / freedom) - 1 + variance) / std::sqrt(variance);
  const double log_half = log_two_sided_tail(std::abs(z)) - std::log(2.0);
  return z > 0 ? log_half : std::log1p(-std::exp(log_half));
}

// No less than the largest eigenvalue of a matrix of correlations, and near it
// wherever it stands out.
double leading_eigenvalue(const Matrix& correlations) {
  const Matrix sizes = correlations.cwiseAbs();
  Vector direction = Vector::Ones(sizes.cols()).normalized();
  double length = 1;
  for (int step = 0; step < 8; ++step) {
    direction = sizes.lazyProduct(direction).eval();
    length = direction.norm();
    direction /= length;
  }
  return length;
}

}  // namespace

NodeShapes::NodeShapes(const ScoredNode& node, const SortedRows& sorted,
                       Range range, const std::vector<bool>& has_split,
                       const Vector& risk)
    : node_(node) {
  const Sample& sample = node.sample;
  rank_variables(sorted, range, has_split);
  for (int j = 0; j < lines_; ++j) directions_.push_back({Shape::line, j, j});
  for (int j = 0; j < lines_; ++j) {
    if (ranks_[j].distinct > 2) directions_.push_back({Shape::bend, j, j});
  }
  add_likeliest_pairs();
  if (risk.size() > 0 &&
      std::count(has_split.begin(), has_split.end(), true) > 1) {
    ranks_.push_back(ranks_of(risk.data(), sample.rows()));
    if (ranks_.back().distinct > 1)
      directions_.push_back({Shape::risk, lines_, lines_});
  }

  const TrendTest test(sample, node.scores, node.base);
  const auto count = static_cast<int>(directions_.size());
  statistics_.resize(count);
  sample.pool().for_each(count, 10 * static_cast<double>(range.size) * count,
                         [&](int k) {
                           Vector column(range.size);
                           fill(directions_[k], {0, range.size}, column.data());
                           directions_[k].trend = test.along(column);
                           statistics_[k] = directions_[k].trend.statistic;
                         });
  if (lines_ > 1) fit_many_lines(test);
  divide_shares(has_split);
}

NodeShapes::Ranks NodeShapes::ranks_of(const Entry* order, Index size,
                                       Index present) {
  Ranks ranks{-1, 0, std::vector<std::int16_t>(size)};
  const double unit = kHighestRank / static_cast<double>(present);
  for (Index first = 0, end = 0; first < present; first = end) {
    for (++end; end < present && !order[end].opens_value();) ++end;
    const double exact = static_cast<double>(first + end - present) * unit;
    const auto rank =
        static_cast<std::int16_t>(exact + std::copysign(0.5, exact));
    for (Index i = first; i < end; ++i)
      ranks.of_position[order[i].position()] = rank;
    ++ranks.distinct;
  }
  return ranks;
}

NodeShapes::Ranks NodeShapes::ranks_of(const double* values, const Rows& rows) {
  std::vector<Entry> order(rows.size());
  sort_rows(values, rows, order.data());
  return ranks_of(order.data(), static_cast<Index>(rows.size()),
                  std::count_if(rows.begin(), rows.end(), [&](int row) {
                    return !std::isnan(values[row]);
                  }));
}

// A factor has ranks only if it has two levels here.
void NodeShapes::rank_variables(const SortedRows& sorted, Range range,
                                const std::vector<bool>& has_split) {
  const std::vector<Variable>& variables = node_.sample.study().variables;
  const Rows& rows = node_.sample.rows();
  const auto count = static_cast<int>(variables.size());
  std::vector<Ranks> all(count);
  node_.sample.pool().for_each(
      count, 10 * static_cast<double>(range.size) * count, [&](int j) {
        if (!has_split[j]) return;
        const double* values = variables[j].values;
        if (!variables[j].ordered) {
          all[j] = ranks_of(values, rows);
          return;
        }
        const Entry* order = sorted.order(j, range);
        const Entry* missing =
            std::partition_point(order, order + range.size, [&](Entry entry) {
              return !std::isnan(values[rows[entry.position()]]);
            });
        all[j] = ranks_of(order, range.size, missing - order);
      });
  for (int j = 0; j < count; ++j) {
    all[j].variable = j;
    if (variables[j].ordered ? all[j].distinct > 1 : all[j].distinct == 2)
      ranks_.push_back(std::move(all[j]));
  }
  lines_ = static_cast<int>(ranks_.size());
}

// Pairs are screened as if their variables were independent.
void NodeShapes::add_likeliest_pairs() {
  if (lines_ < 2) return;
  Vector spreads = Vector::Zero(lines_);
  const Matrix sums = cross_product_of(
      lines_, node_.scores, [&](Index j, Range rows, double* out) {
        std::copy_n(&ranks_[j].of_position[rows.begin], rows.size, out);
        spreads[j] += kernels().dot(out, out, rows.size);
      });
  std::vector<std::tuple<double, int, int>> pairs;
  for (int second = 1; second < lines_; ++second) {
    for (int first = 0; first < second; ++first) {
      pairs.emplace_back(
          -std::pow(sums(first, second), 2) / spreads[first] / spreads[second],
          first, second);
    }
  }
  const auto last = pairs.begin() + static_cast<std::ptrdiff_t>(std::min(
                                        pairs.size(), kMostPairsTested));
  std::partial_sort(pairs.begin(), last, pairs.end());
  for (auto pair = pairs.begin(); pair != last; ++pair)
    directions_.push_back(
        {Shape::pair, std::get<1>(*pair), std::get<2>(*pair)});
}

void NodeShapes::fill(const Direction& direction, Range rows,
                      double* out) const {
  const std::int16_t* first = &ranks_[direction.first].of_position[rows.begin];
  const std::int16_t* second =
      &ranks_[direction.second].of_position[rows.begin];
  if (is_line(direction.shape)) {
    const double* scores = normal_scores_of_ranks();
    for (Index i = 0; i < rows.size; ++i) out[i] = scores[first[i]];
  } else {
    for (Index i = 0; i < rows.size; ++i) out[i] = first[i] * second[i];
  }
}

// Three cumulants are matched. The third takes all eigenvalues but the largest
// as equal.
void NodeShapes::fit_many_lines(const TrendTest& test) {
  std::vector<Trend> trends(lines_);
  for (int j = 0; j < lines_; ++j) trends[j] = directions_[j].trend;
  const Matrix correlations =
      test.correlations(trends, [&](Index j, Range rows, double* out) {
        fill(directions_[j], rows, out);
      });
  const double squares = correlations.squaredNorm();
  const double largest =
      std::min(leading_eigenvalue(correlations), std::sqrt(squares));
  const double other_squares = squares - largest * largest;
  const double cubes =
      std::pow(largest, 3) +
      other_squares *
          std::min(largest, other_squares / std::max(lines_ - largest, 1e-9));
  many_lines_.scale = cubes / squares;
  many_lines_.freedom = squares / std::pow(many_lines_.scale, 2);
  many_lines_.shift = lines_ - many_lines_.scale * many_lines_.freedom;
  many_lines_.share = share_of(Shape::many_lines);
}

// A variable with no line or no bend of its own gives those shares to its cut.
void NodeShapes::divide_shares(const std::vector<bool>& has_split) {
  const auto variables =
      static_cast<double>(std::count(has_split.begin(), has_split.end(), true));
  double whole =
      share_of(Shape::cut) + share_of(Shape::line) + share_of(Shape::bend);
  for (const bool is_tried : has_split)
    cut_shares_.push_back(is_tried ? whole / variables : 0);
  const double pairs = lines_ * (lines_ - 1.0) / 2;
  double pairs_left = pairs;
  for (Direction& direction : directions_) {
    const Ranks& ranks = ranks_[direction.first];
    const double share = share_of(direction.shape);
    if (direction.shape == Shape::risk) {
      whole += direction.share = share;
    } else if (direction.shape == Shape::pair) {
      whole += direction.share = share / pairs;
      --pairs_left;
    } else if (ranks.distinct > 2) {
      cut_shares_[ranks.variable] -= direction.share = share / variables;
    }
  }
  if (pairs_left > 0)
    share_of_other_pairs_ = share_of(Shape::pair) * pairs_left / pairs;
  whole += share_of_other_pairs_ + many_lines_.share;
  for (double& share : cut_shares_) share /= whole;
  for (Direction& direction : directions_) direction.share /= whole;
  many_lines_.share /= whole;
  share_of_other_pairs_ /= whole;
}

// Only the terms' own rows are visited, which are few for a deep subgroup.
Matrix NodeShapes::covariances(const CovarianceTerms& terms) const {
  const Index size = terms.values.cols();
  const Matrix by_term = terms.values.transpose();
  const Vector totals = by_term.colwise().sum();
  const double* scores = normal_scores_of_ranks();
  const int* position = terms.positions.data();
  Matrix result(statistics_.size(), by_term.cols());
  Vector column(size);
  for (Index k = 0; k < result.rows(); ++k) {
    const auto& [shape, one, other, trend, share] = directions_[k];
    const std::int16_t* first = ranks_[one].of_position.data();
    const std::int16_t* second = ranks_[other].of_position.data();
    if (is_line(shape)) {
      for (Index i = 0; i < size; ++i) column[i] = scores[first[position[i]]];
    } else {
      for (Index i = 0; i < size; ++i)
        column[i] = first[position[i]] * second[position[i]];
    }
    for (Index j = 0; j < result.cols(); ++j) {
      const double sum =
          kernels().dot(column.data(), by_term.col(j).data(), size);
      result(k, j) = trend.scale * (sum - trend.centre * totals[j]);
    }
  }
  return result;
}

void NodeShapes::add_clues(const std::vector<double>& log_p_of_cuts,
                           const Vector& statistics, ArmPair arms,
                           Clues& clues) const {
  const auto add = [&](Shape shape, int variable, int partner, double share,
                       double log_p_value) {
    if (share > 0)
      clues.push_back({shape, variable, partner, share, log_p_value, arms});
  };
  for (int j = 0; j < static_cast<int>(cut_shares_.size()); ++j)
    add(Shape::cut, j, -1, cut_shares_[j], log_p_of_cuts[j]);
  for (Index k = 0; k < statistics.size(); ++k) {
    const auto& [shape, first, second, trend, share] = directions_[k];
    add(shape, ranks_[first].variable,
        shape == Shape::pair ? ranks_[second].variable : -1, share,
        log_two_sided_tail(std::abs(statistics[k])));
  }
  add(Shape::pair, -1, -1, share_of_other_pairs_, 0);
  const auto& [share, shift, scale, freedom] = many_lines_;
  const double excess = statistics.head(lines_).squaredNorm() - shift;
  add(Shape::many_lines, -1, -1, share,
      log_chi_squared_tail_near(excess / scale, freedom));
}

}  // namespace causalit
