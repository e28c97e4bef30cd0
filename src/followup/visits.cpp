#include "followup/visits.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace causalit {
namespace {

constexpr int kLeastPeriods = 16;
constexpr int kMostPeriods = 120;

// One person's follow-up, up to the horizon.
struct Course {
  Course(const Visits& visits, int who)
      : person(who),
        first(visits.first[who]),
        last(first),
        end(visits.end[who]),
        is_lost(std::isnan(visits.outcome[who])),
        switched(is_lost && visits.switched[who] != 0) {
    // A visit at the very end counts only if the loss was decided there.
    const bool ends_at_visit = switched || (is_lost && !visits.is_timed);
    while (last + 1 < visits.first[who + 1] &&
           (visits.start[last + 1] < end || ends_at_visit))
      ++last;
  }

  bool dropped_out() const { return is_lost && !switched; }

  int person;
  int first;
  int last;
  double end;
  bool is_lost;
  bool switched;
};

std::array<Periods, 2> periods_of(const Visits& visits,
                                  const std::vector<Course>& courses) {
  std::array<std::vector<double>, 2> times;
  int most_rows = 0;
  for (const Course& course : courses) {
    most_rows = std::max(most_rows, course.last - course.first + 1);
    for (int row = course.first; row <= course.last; ++row) {
      if (row > course.first) times[kSwitch].push_back(visits.start[row]);
      if (!visits.is_timed) times[kDropout].push_back(visits.start[row]);
    }
    if (visits.is_timed && course.dropped_out())
      times[kDropout].push_back(course.end);
  }
  // The steps then number no more than a few times the rows.
  const auto usual_rows =
      static_cast<int>(1 + times[kSwitch].size() / courses.size());
  const int distinct = std::clamp(most_rows, kLeastPeriods, kMostPeriods);
  const int count = std::clamp(usual_rows, kLeastPeriods, kMostPeriods);
  return {Periods(std::move(times[kDropout]), distinct, count),
          Periods(std::move(times[kSwitch]), distinct, count)};
}

template <class Visitor>
void walk_course(const Visits& visits, const Course& course,
                 const std::array<Periods, 2>& periods, const Visitor& visit) {
  const auto at_visit = [&](int row, Loss loss, bool stayed) {
    const double time = visits.start[row];
    visit(Step{course.person, row, time, periods[loss].of(time), loss, stayed});
  };
  const Periods& between = periods[kDropout];
  const auto in_period = [&](int row, int period, bool stayed) {
    visit(Step{course.person, row, between.middle(period), period, kDropout,
               stayed});
  };
  const bool drops_between = visits.is_timed && course.dropped_out();
  const int stop = drops_between ? between.of(course.end) : between.size();
  int period = 0;
  for (int row = course.first; row <= course.last; ++row) {
    const bool is_last = row == course.last;
    if (row > course.first)
      at_visit(row, kSwitch, !(is_last && course.switched));
    if (is_last && course.switched) return;
    if (!visits.is_timed) {
      at_visit(row, kDropout, !(is_last && course.is_lost));
      continue;
    }
    // An event comes before dropping out at the same time, and a visit after.
    while (period < stop &&
           (is_last ? between.middle(period) < course.end
                    : between.middle(period) <= visits.start[row + 1]))
      in_period(row, period++, true);
  }
  if (drops_between) in_period(course.last, stop, false);
}

}  // namespace

Periods::Periods(std::vector<double> times, int most_distinct, int count) {
  std::sort(times.begin(), times.end());
  int distinct = 0;
  for (auto at = times.begin(); at != times.end() && distinct <= most_distinct;
       at = std::upper_bound(at, times.end(), *at))
    ++distinct;
  const Index share =
      distinct <= most_distinct ? 0 : static_cast<Index>(times.size()) / count;
  auto begin = times.begin();
  const auto close_at = [&](std::vector<double>::iterator end) {
    if (end == begin) return;
    last_.push_back(end[-1]);
    middle_.push_back(begin[(end - begin) / 2]);
    begin = end;
  };
  for (auto at = times.begin(); at != times.end();) {
    const auto next = std::upper_bound(at, times.end(), *at);
    const bool stands_alone = 2 * (next - at) > share;
    if (stands_alone) close_at(at);
    if (stands_alone || next - begin >= share) close_at(next);
    at = next;
  }
  close_at(times.end());
}

int Periods::of(double time) const {
  return static_cast<int>(std::lower_bound(last_.begin(), last_.end(), time) -
                          last_.begin());
}

std::vector<Step> list_steps(const Visits& visits, const Rows& people) {
  std::vector<Course> courses;
  courses.reserve(people.size());
  for (const int person : people) courses.emplace_back(visits, person);
  const std::array<Periods, 2> periods = periods_of(visits, courses);

  std::array<std::vector<bool>, 2> has_loss;
  for (const Loss loss : kLosses) has_loss[loss].resize(periods[loss].size());
  std::size_t most = 0;
  for (const Course& course : courses) {
    walk_course(visits, course, periods, [&](const Step& step) {
      if (!step.stayed) has_loss[step.loss][step.period] = true;
      ++most;
    });
  }
  std::vector<Step> steps;
  steps.reserve(most);
  for (const Course& course : courses) {
    walk_course(visits, course, periods, [&](const Step& step) {
      if (has_loss[step.loss][step.period]) steps.push_back(step);
    });
  }
  return steps;
}

}  // namespace causalit
