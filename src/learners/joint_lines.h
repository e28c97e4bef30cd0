// Backfitting crawls where covariates are strongly correlated. This moves the
// lines of those covariates together, by one Newton step.
#pragma once

#include <vector>

#include "learners/working_fit.h"

namespace causalit {

class JointLines {
 public:
  JointLines() = default;
  // Keeps those ordered candidates that the others largely explain.
  JointLines(const WorkingFit& working, const std::vector<int>& candidates);

  const std::vector<int>& features() const { return features_; }

  // Takes the step in `working`, which must be fresh, from the lines' slopes
  // and their penalties. Returns the change in each slope, then in the
  // intercept.
  Vector step(WorkingFit& working, const Vector& slopes,
              const Vector& penalties) const;

 private:
  std::vector<int> features_;
  // From some of the rows: it only sets the step's direction.
  Matrix information_;
};

// A feature's line by bin, with 0 for missing values.
inline Vector line_of(const Feature& feature) {
  return (Vector(feature.share.size()) << feature.position, 0).finished();
}

}  // namespace causalit
