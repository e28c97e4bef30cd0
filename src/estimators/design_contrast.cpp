#include "estimators/design_contrast.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace causalit {

// Wallace's approximation to the normal deviate with the same tail as t.
double variance_for_normal_tail(double variance, double difference,
                                double freedom) {
  if (!(variance > 0) || difference == 0) return variance;
  freedom = std::max(1.0, freedom);
  const double squared = difference * difference;
  return squared / ((freedom - 0.5) * std::log1p(squared / variance / freedom));
}

DesignContrast::DesignContrast(const Sample& node, const RatioTerms& terms)
    : clusters_(node) {
  // The residuals are about the node's effect, and lose nothing to a child's.
  clusters_.set_plain_factor(1);
  const auto add = [&](const DesignTerm& term, bool of_bases) {
    Vector totals = term.totals(of_bases ? terms.base : terms.residual);
    const double squares = totals.cwiseAbs2().dot(term.factor);
    parts_.push_back({&term, of_bases, std::move(totals), squares});
  };
  for (const DesignTerm& term : clusters_.terms()) add(term, false);
  if (clusters_.freedom_term() != nullptr) add(*clusters_.freedom_term(), true);
}

DesignContrast::Sweep::Sweep(const DesignContrast& design) : design_(design) {
  for (const Part& part : design.parts_)
    totals_.emplace_back(Vector::Zero(part.totals.size()));
}

DesignContrast::Subsets::Subsets(
    const DesignContrast& design,
    const Eigen::Matrix<double, 2, Eigen::Dynamic>& terms,
    const std::vector<int>& group_of, int groups) {
  for (const Part& part : design.parts_) {
    Matrix totals = Matrix::Zero(part.totals.size(), groups);
    for (Index i = 0; i < terms.cols(); ++i) {
      part.term->for_groups_of(i, [&](Index unit, double loading) {
        totals(unit, group_of[i]) += loading * terms(part.of_bases ? 1 : 0, i);
      });
    }
    const Matrix scaled = part.term->factor.asDiagonal() * totals;
    products_.emplace_back(totals.transpose().lazyProduct(scaled));
  }
}

DesignContrast::Left DesignContrast::Subsets::left(Subset subset) const {
  Left result;
  for (std::size_t k = 0; k < products_.size(); ++k) {
    const Matrix& products = products_[k];
    for (int group = 0; group < products.cols(); ++group) {
      if (!contains(subset, group)) continue;
      for (int other = 0; other < products.rows(); ++other) {
        result[k].products += products(other, group);
        if (contains(subset, other))
          result[k].squares += products(other, group);
      }
    }
  }
  return result;
}

// A group adds L / V_l - (T - L) / V_r to the contrast, which is
// (L V - T V_l) / (V_l V_r).
double DesignContrast::variance(const Left& left, double difference,
                                double left_base, double base) const {
  const std::size_t count = clusters_.terms().size();
  std::array<double, kMostDesignTerms> squares{};
  for (std::size_t k = 0; k < count; ++k)
    squares[k] =
        base * (base * left[k].squares - 2 * left_base * left[k].products) +
        left_base * left_base * parts_[k].squares;
  const double right_base = base - left_base;
  const double divisor = left_base * right_base;
  const double result = clusters_.variance_from(squares) / (divisor * divisor);
  if (parts_.size() == count) return result;

  const Moments& bases = left[count];
  const double right_squares =
      parts_[count].squares - 2 * bases.products + bases.squares;
  return variance_for_normal_tail(
      result, difference,
      std::min({clusters_.most_freedom(), left_base * left_base / bases.squares,
                right_base * right_base / std::abs(right_squares)}));
}

}  // namespace causalit
