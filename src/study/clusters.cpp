#include "study/clusters.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

namespace causalit {
namespace {

// The factor allows for one estimated mean.
template <class Label>
DesignTerm grouped_by(const Rows& rows, Label label_of) {
  DesignTerm term;
  term.of_position.reserve(rows.size());
  std::unordered_map<std::int64_t, int> numbers;
  for (const int row : rows) {
    const auto [found, is_new] = numbers.try_emplace(
        label_of(row), static_cast<int>(term.labels.size()));
    if (is_new) term.labels.push_back(found->first);
    term.of_position.push_back(found->second);
  }
  const auto count = static_cast<double>(term.labels.size());
  term.factor.setConstant(static_cast<Index>(term.labels.size()),
                          count / std::max(1.0, count - 1));
  return term;
}

// Kish's number of groups, less one.
double freedom_of_groups(const Vector& weights) {
  const double squares = weights.squaredNorm();
  return squares > 0 ? weights.sum() * weights.sum() / squares - 1 : 0;
}

}  // namespace

Sampling sampling_of(const Study& study) {
  return {study.cluster,          study.second_cluster, study.stratum,
          study.stratum_units,    study.replicates,     study.replicate_count,
          study.replicate_freedom};
}

Vector DesignTerm::totals(const Vector& values) const {
  Vector result = Vector::Zero(count());
  for (Index i = 0; i < values.size(); ++i) {
    for_groups_of(i, [&](Index group, double loading) {
      result[group] += loading * values[i];
    });
  }
  return result;
}

DesignTotals::DesignTotals(const std::vector<DesignTerm>& terms,
                           const Vector& values) {
  for (const DesignTerm& term : terms) {
    Term& kept = terms_.emplace_back();
    const Vector totals = term.totals(values);
    for (Index group = 0; group < term.count(); ++group) {
      if (term.factor[group] < 0) kept.sign = -1;
      kept.by_label.emplace_back(
          term.labels[group],
          totals[group] * std::sqrt(std::abs(term.factor[group])));
    }
    std::sort(kept.by_label.begin(), kept.by_label.end());
  }
}

double DesignTotals::covariance(const DesignTotals& other) const {
  double sum = 0;
  for (std::size_t k = 0; k < std::min(terms_.size(), other.terms_.size());
       ++k) {
    auto theirs = other.terms_[k].by_label.begin();
    const auto end = other.terms_[k].by_label.end();
    for (const auto& [label, value] : terms_[k].by_label) {
      while (theirs != end && theirs->first < label) ++theirs;
      if (theirs != end && theirs->first == label)
        sum += terms_[k].sign * value * theirs->second;
    }
  }
  return sum;
}

Clusters::Clusters(const Sample& sample)
    : Clusters(sampling_of(sample.study()), sample.rows()) {}

Clusters::Clusters(const Sampling& sampling, const Rows& rows) {
  terms_.push_back(
      grouped_by(rows, [&](int row) { return sampling.cluster[row]; }));
  of_position = terms_[0].of_position;
  count_ = terms_[0].count();
  if (sampling.replicates != nullptr) {
    use_replicates(sampling, rows);
  } else if (sampling.stratum != nullptr) {
    add_strata(sampling, rows);
  } else if (sampling.second_cluster != nullptr) {
    add_second_clusters(sampling, rows);
  }
}

// Pairs of rows that share both clusters would count twice.
void Clusters::add_second_clusters(const Sampling& sampling, const Rows& rows) {
  kind_ = Kind::two_way;
  terms_.push_back(
      grouped_by(rows, [&](int row) { return sampling.second_cluster[row]; }));
  terms_.push_back(grouped_by(rows, [&](int row) {
    return (std::int64_t{sampling.cluster[row]} << 32) +
           sampling.second_cluster[row];
  }));
  terms_[2].factor *= -1;
}

// A stratum of n units adds n / (n - 1) times the squares about their mean, in
// which a unit without rows here counts as 0. A lone unit adds its own square.
void Clusters::add_strata(const Sampling& sampling, const Rows& rows) {
  kind_ = Kind::stratified;
  DesignTerm strata =
      grouped_by(rows, [&](int row) { return sampling.stratum[row]; });
  freedom_term_ = strata;
  Vector unused = Vector::Constant(strata.count(), kMissing);
  std::vector<bool> seen(count_);
  most_freedom_ = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (seen[of_position[i]]) continue;
    seen[of_position[i]] = true;
    const double units = sampling.stratum_units[rows[i]];
    const double others = std::max(1.0, units - 1);
    const int stratum = strata.of_position[i];
    terms_[0].factor[of_position[i]] = units / others;
    strata.factor[stratum] = units > 1 ? -1 / others : 0;
    freedom_term_.factor[stratum] = 1 / others;
    // Each unit here gives a degree of freedom, until the stratum has no more.
    if (std::isnan(unused[stratum])) unused[stratum] = units - 1;
    if (unused[stratum]-- > 0) ++most_freedom_;
  }
  terms_.push_back(std::move(strata));
}

// The strata are unknown, but none takes more than half of its units' freedom.
void Clusters::use_replicates(const Sampling& sampling, const Rows& rows) {
  kind_ = Kind::replicated;
  most_freedom_ = sampling.replicate_freedom;
  freedom_term_ = std::move(terms_[0]);
  freedom_term_.factor.setConstant(
      std::clamp(static_cast<double>(count_) / most_freedom_, 1.0, 2.0));
  std::vector<std::int64_t> labels(sampling.replicate_count);
  std::iota(labels.begin(), labels.end(), 0);
  terms_[0] = {rows, sampling.replicates, std::move(labels),
               Vector::Ones(sampling.replicate_count)};
}

void Clusters::set_plain_factor(double factor) {
  if (kind_ == Kind::plain) terms_[0].factor.setConstant(factor);
}

Vector Clusters::sums(const Vector& values, Range range) const {
  Vector result = Vector::Zero(count());
  for (Index i = range.begin; i < range.end(); ++i)
    result[of_position[i]] += values[i];
  return result;
}

Vector Clusters::spread(const Vector& values) const {
  Vector result = Vector::Zero(values.size());
  for (const DesignTerm& term : terms_) {
    const Vector totals = term.totals(values).cwiseProduct(term.factor);
    for (Index i = 0; i < values.size(); ++i) {
      term.for_groups_of(i, [&](Index group, double loading) {
        result[i] += loading * totals[group];
      });
    }
  }
  return result;
}

double Clusters::variance(const Vector& values) const {
  std::array<double, kMostDesignTerms> parts{};
  for (std::size_t k = 0; k < terms_.size(); ++k)
    parts[k] = terms_[k].totals(values).cwiseAbs2().dot(terms_[k].factor);
  return variance_from(parts);
}

// By chance a two-way variance can be small, or negative. It is taken to be at
// least that of either kind of cluster alone.
double Clusters::variance_from(
    const std::array<double, kMostDesignTerms>& parts) const {
  const double sum = parts[0] + parts[1] + parts[2];
  return kind_ == Kind::two_way ? std::max({sum, parts[0], parts[1]})
                                : std::max(sum, 0.0);
}

double Clusters::freedom(const Vector& weights) const {
  if (freedom_term() != nullptr) return std::max(1.0, most_freedom_);
  double least = freedom_of_groups(sums(weights));
  if (kind_ == Kind::two_way)
    least = std::min(least, freedom_of_groups(terms_[1].totals(weights)));
  return std::max(1.0, least);
}

}  // namespace causalit
