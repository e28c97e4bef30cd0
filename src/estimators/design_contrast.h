// The variance of the contrast between a node's two children, where rows depend
// on each other. Moving a row to the left child costs constant work for each
// term of the design, or for each replicate.
#pragma once

#include <array>
#include <vector>

#include "estimators/split_scorer.h"
#include "estimators/tilt.h"
#include "study/clusters.h"

namespace causalit {

// Raises a variance that has few degrees of freedom, so that the statistic has
// the tail of a normal one.
double variance_for_normal_tail(double variance, double difference,
                                double freedom);

class DesignContrast {
 public:
  // With L a group's total on the left and T its whole total: the sums over a
  // term's groups of factor * L * L and of factor * L * T.
  struct Moments {
    double squares = 0;
    double products = 0;
  };
  // For each term of the residuals' variance, and then for the bases in the
  // design's freedom_term(), if it has one.
  using Left = std::array<Moments, kMostDesignTerms>;

  // The left child, as it gains rows.
  class Sweep {
   public:
    explicit Sweep(const DesignContrast& design);
    void add(Index position, double residual, double base);
    const Left& left() const { return left_; }

   private:
    const DesignContrast& design_;
    std::vector<Vector> totals_;
    Left left_;
  };

  // The left child, as any subset of some groups of rows.
  class Subsets {
   public:
    // `terms` has a column for each row: its residual and its base.
    Subsets(const DesignContrast& design,
            const Eigen::Matrix<double, 2, Eigen::Dynamic>& terms,
            const std::vector<int>& group_of, int groups);
    Left left(Subset subset) const;

   private:
    std::vector<Matrix> products_;
  };

  DesignContrast(const Sample& node, const RatioTerms& terms);
  DesignContrast(const DesignContrast&) = delete;
  DesignContrast& operator=(const DesignContrast&) = delete;

  // `base` and `left_base` are the node's sum and the left child's. With few
  // degrees of freedom the variance is raised, so that the statistic has the
  // tail of a chi-squared.
  double variance(const Left& left, double difference, double left_base,
                  double base) const;

 private:
  struct Part {
    const DesignTerm* term;
    bool of_bases;
    Vector totals;
    double squares;
  };

  Clusters clusters_;
  std::vector<Part> parts_;
};

inline void DesignContrast::Sweep::add(Index position, double residual,
                                       double base) {
  for (std::size_t k = 0; k < totals_.size(); ++k) {
    const Part& part = design_.parts_[k];
    Vector& totals = totals_[k];
    Moments& moments = left_[k];
    part.term->for_groups_of(position, [&](Index group, double loading) {
      const double value = loading * (part.of_bases ? base : residual);
      const double scaled = value * part.term->factor[group];
      moments.squares += scaled * (2 * totals[group] + value);
      moments.products += scaled * part.totals[group];
      totals[group] += value;
    });
  }
}

}  // namespace causalit
