// How a sample's rows depend on each other: through clusters, strata, a second
// kind of cluster, or a survey's replicate weights. Each makes the covariance
// of two sums over rows a bilinear form, which is a sum of terms.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "study/sample.h"

namespace causalit {

// By row of the study, as in Study. All but `cluster` may be null.
struct Sampling {
  const int* cluster = nullptr;
  const int* second_cluster = nullptr;
  const int* stratum = nullptr;
  const int* stratum_units = nullptr;
  const double* replicates = nullptr;
  Index replicate_count = 0;
  double replicate_freedom = 0;
};

Sampling sampling_of(const Study& study);

// One term of a covariance: the sum over groups of factor * A * B, where A and
// B are the two vectors' totals in the group. A row is in one group, or has a
// loading on every replicate.
struct DesignTerm {
  Index count() const { return factor.size(); }
  Vector totals(const Vector& values) const;

  // Calls visit(group, loading).
  template <class Visit>
  void for_groups_of(Index position, Visit visit) const {
    if (loadings == nullptr) {
      visit(Index{of_position[position]}, 1.0);
      return;
    }
    const double* column = loadings + count() * of_position[position];
    for (Index group = 0; group < count(); ++group) visit(group, column[group]);
  }

  std::vector<int> of_position;  // Its group, or its column of `loadings`.
  const double* loadings = nullptr;
  std::vector<std::int64_t> labels;  // The same in every sample of a study.
  Vector factor;
};

constexpr int kMostDesignTerms = 3;

// What is kept of a vector over one sample, for its covariance with a vector
// over another.
class DesignTotals {
 public:
  DesignTotals() = default;
  DesignTotals(const std::vector<DesignTerm>& terms, const Vector& values);

  double covariance(const DesignTotals& other) const;

 private:
  struct Term {
    double sign = 1;
    std::vector<std::pair<std::int64_t, double>> by_label;
  };
  std::vector<Term> terms_;
};

// Numbered afresh, so that work on a small node does not depend on how many
// clusters the study has.
class Clusters {
 public:
  explicit Clusters(const Sample& sample);
  Clusters(const Sampling& sampling, const Rows& rows);

  Index count() const { return count_; }
  // The sums, within each cluster, of `range` of a vector over the sample.
  Vector sums(const Vector& values, Range range) const;
  Vector sums(const Vector& values) const {
    return sums(values, Range{0, values.size()});
  }

  // The covariance of the sums of `values` and `b` is b.dot(spread(values)).
  Vector spread(const Vector& values) const;
  double variance(const Vector& values) const;
  // The same, from each term's part of it.
  double variance_from(const std::array<double, kMostDesignTerms>& parts) const;
  // The degrees of freedom of a variance, for rows with these weights.
  double freedom(const Vector& weights) const;

  const std::vector<DesignTerm>& terms() const { return terms_; }
  // Plain clusters allow for one estimated mean, unless given another factor.
  void set_plain_factor(double factor);

  // Strata and replicates measure a variance about the groups' means, so that a
  // statistic has a t distribution. Some rows with total weight W then have
  // W * W over this term's part for their weights as degrees of freedom, up to
  // most_freedom(). Null for other designs.
  const DesignTerm* freedom_term() const {
    return freedom_term_.count() > 0 ? &freedom_term_ : nullptr;
  }
  double most_freedom() const { return most_freedom_; }

  std::vector<int> of_position;  // From 0.

 private:
  enum class Kind : std::uint8_t { plain, two_way, stratified, replicated };

  void add_second_clusters(const Sampling& sampling, const Rows& rows);
  void add_strata(const Sampling& sampling, const Rows& rows);
  void use_replicates(const Sampling& sampling, const Rows& rows);

  Kind kind_ = Kind::plain;
  Index count_ = 0;
  std::vector<DesignTerm> terms_;
  DesignTerm freedom_term_;
  double most_freedom_ = kInfinity;
};

}  // namespace causalit
