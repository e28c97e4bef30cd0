// People seen at several visits, and the moments at which each could be lost.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "study/study.h"

namespace causalit {

// The two ways to be lost. Dropping out is judged on what was known before a
// visit, and switching treatment on what was measured at it.
enum Loss : std::uint8_t { kDropout, kSwitch };
constexpr std::array<Loss, 2> kLosses = {kDropout, kSwitch};

// Nothing here owns the data. Times run from each person's first row.
struct Visits {
  // By person.
  Index people = 0;
  const int* first = nullptr;   // Their rows run up to the next person's first.
  const double* end = nullptr;  // Of follow-up, at most the horizon.
  const double* outcome = nullptr;  // Missing for those who were lost.
  const int* switched = nullptr;    // Whether the last row is off the arm.
  const int* arm = nullptr;
  const double* weight = nullptr;
  const int* cluster = nullptr;  // From 1, if any.
  std::vector<Variable> baseline;

  // By row.
  const double* start = nullptr;
  std::vector<Variable> varying;
  // The columns of the user's own model of who is lost.
  std::optional<std::vector<Variable>> loss_terms;

  int arms = 2;
  // Whether the outcome is a time to an event. People are then watched between
  // visits too, and may drop out at any time.
  bool is_timed = false;
};

// Runs of neighbouring times. A few distinct times get one each. Otherwise the
// runs hold about equal numbers, and a time that many share stands alone.
class Periods {
 public:
  Periods(std::vector<double> times, int most_distinct, int count);

  int size() const { return static_cast<int>(last_.size()); }
  int of(double time) const;
  double middle(int period) const { return middle_[period]; }

 private:
  std::vector<double> last_;
  std::vector<double> middle_;
};

// One chance of being lost, for someone still followed and free of the event.
struct Step {
  int person;
  int row;  // The latest that is known.
  double time;
  int period;  // Among those of its kind of loss.
  Loss loss;
  bool stayed;
};

// The steps of some people, each person's together and in order. Periods in
// which nobody was lost have none.
//
// Dropping out between visits is an integral over time. Each period's share of
// it is taken at the median time of those who dropped out in it, which is exact
// where it has only one.
std::vector<Step> list_steps(const Visits& visits, const Rows& people);

}  // namespace causalit
