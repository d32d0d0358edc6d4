#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>
#include <cmath>
#include <optional>

#include "cli/commands.hpp"
#include "cli/integration.hpp"
#include "cli/model.hpp"
#include "driver/driver.hpp"
#include "io/numbers.hpp"
#include "io/output.hpp"
#include "io/plot.hpp"
#include "io/progress.hpp"

namespace plgen::cli {
namespace {

using Clock = std::chrono::steady_clock;

/// Evenly spaced times, with both ends exact.
class Samples {
 public:
  Samples(double t0, double t1, long intervals) : t0_(t0), t1_(t1), intervals_(intervals) {}

  bool has_one_up_to(double t) const {
    return next_ <= intervals_ && (t1_ >= t0_ ? time() <= t : time() >= t);
  }
  double take() {
    const double t = time();
    ++next_;
    return t;
  }

  double spacing() const { return std::fabs(t1_ - t0_) / static_cast<double>(intervals_); }
  double time() const {
    return next_ == intervals_
               ? t1_
               : t0_ + (t1_ - t0_) * static_cast<double>(next_) / static_cast<double>(intervals_);
  }

 private:
  double t0_, t1_;
  long intervals_;
  long next_ = 0;
};

/// Writes rows as the run makes them, and keeps the time that this takes out of the statistics.
class Recorder {
 public:
  Recorder(const Arguments& arguments, const Integration& run, const CompiledModel& model,
           detail::Driver& driver)
      : driver_(driver), run_(run), names_(model.state_names(run.x0.size())), row_(run.x0.size()) {
    std::vector<std::string> inputs = model.dependencies;
    inputs.push_back(arguments.text("--x0"));
    out_ = arguments.has("-o") ? std::make_unique<io::Output>(arguments.text("-o"), inputs)
                               : std::make_unique<io::Output>();
    inputs.push_back(arguments.text("-o"));
    if (const auto count = arguments.count("--samples")) samples_.emplace(run.t0, run.t1, *count);
    if (arguments.has("--plot"))
      plot_.emplace(arguments.text("--plot"), inputs, names_, run.t0, run.t1);
    if (!out_->is_terminal()) progress_.emplace();
  }

  void start() {
    out_->write(fmt::format("t,{}\n", fmt::join(names_, ",")));
    record();
  }

  void record() {
    constexpr int steps_between_looks = 64;
    constexpr std::size_t numbers_in_a_batch = 1U << 14U;
    const detail::Point& point = driver_.current();
    if (!samples_) add_row(point.t, point.x);
    if (samples_ && samples_->has_one_up_to(point.t)) {
      const Step step(driver_.last_step());
      while (samples_->has_one_up_to(point.t)) {
        const double t = samples_->take();
        step.at(t, row_.data());
        add_row(t, row_);
        if (pending_.size() > numbers_in_a_batch) off_the_clock([&] { print(); });
      }
    }
    if (pending_.size() > numbers_in_a_batch) off_the_clock([&] { print(); });
    if (plot_) off_the_clock([&] { plot_->add(Step(driver_.last_step())); });
    if (progress_ && (++steps_ % steps_between_looks == 0 || row_.size() > 1000))
      progress_->show((point.t - run_.t0) / (run_.t1 - run_.t0));
  }

  double next_stop() const {
    return samples_ && driver_.prefers_landing(samples_->spacing()) ? samples_->time() : run_.t1;
  }

  void finish() {
    progress_.reset();
    print();
    out_->commit();
    if (plot_) plot_->draw();
  }

  Clock::duration time_off_the_clock() const { return off_the_clock_; }

 private:
  template <class Action>
  void off_the_clock(Action action) {
    const auto start = Clock::now();
    action();
    off_the_clock_ += Clock::now() - start;
  }

  void add_row(double t, Span<double> x) {
    pending_.push_back(t);
    pending_.insert(pending_.end(), x.begin(), x.end());
  }

  void print() {
    std::string text;
    for (std::size_t i = 0; i < pending_.size(); ++i) {
      io::append_number(text, pending_[i]);
      text += (i + 1) % (row_.size() + 1) == 0 ? '\n' : ',';
    }
    pending_.clear();
    out_->write(text);
  }

  detail::Driver& driver_;
  const Integration& run_;
  std::vector<std::string> names_;
  std::unique_ptr<io::Output> out_;
  std::optional<Samples> samples_;
  std::optional<io::Plot> plot_;
  std::optional<io::ProgressBar> progress_;
  std::vector<double> row_, pending_;
  Clock::duration off_the_clock_{};
  long steps_ = 0;
};

void print_statistics(Status status, const Statistics& statistics, Clock::duration duration) {
  fmt::print(
      stderr,
      R"({{"status": "{}", "method": "{}", "steps": {}, "rejected": {}, "kinks": {}, "evaluations": {}, )"
      R"("factorizations": {}, "seconds": {}}})"
      "\n",
      to_string(status), to_string(statistics.method), statistics.steps, statistics.rejected,
      statistics.kinks, statistics.evaluations, statistics.factorizations,
      std::chrono::duration<double>(duration).count());
}

int run(const Arguments& arguments) {
  arguments.required("--x0");
  arguments.count("--samples");
  const Integration run = read_integration(arguments);
  if (arguments.has("--plot") && !io::Plot::can_write(arguments.text("--plot")))
    throw UsageError("--plot must name an .svg or a .png file");
  const CompiledModel model = compile_model(arguments);
  model.check_length(run.x0, "--x0");
  check_options(run.options, std::ssize(run.x0));
  const auto plugin = model.load(arguments, std::ssize(run.x0));

  detail::Driver driver(plugin->system(), run.options, false);
  Recorder recorder(arguments, run, model, driver);
  const auto start = Clock::now();
  const bool started = driver.reset(run.x0, run.t0);
  if (driver.outcome().status == Status::invalid_input) refuse_input(driver.outcome());
  recorder.start();
  if (started) {
    driver.advance_to(
        run.t1,
        [&] {
          recorder.record();
          return true;
        },
        [&] { return recorder.next_stop(); });
  }
  const auto duration = Clock::now() - start - recorder.time_off_the_clock();
  recorder.finish();

  const Outcome& outcome = driver.outcome();
  if (!outcome) {
    constexpr Index most_shown = 12;
    const Span<double> x = driver.current().x;
    fmt::print(stderr, "plgen: error: {}\nplgen: note: the last good state is {}{}\n",
               outcome.message(),
               fmt::join(x.begin(), x.begin() + std::min(x.size(), most_shown), ","),
               x.size() > most_shown ? ",..." : "");
  }
  if (arguments.has("--stats"))
    print_statistics(outcome.status, plugin->system().statistics, duration);
  return outcome ? exit_done : exit_integration_failed;
}

}  // namespace

Command run_command() {
  std::vector<Option> options = integration_options();
  options.insert(
      options.end(),
      {{"--samples", "N", "print N + 1 evenly spaced rows (default: one for each step)"},
       {"-o", "FILE.csv", "write the rows there, not to standard output"},
       {"--plot", "FILE", "draw the states and the kinks, as .svg or .png; needs gnuplot"},
       {"--stats", "", "end standard error with a line of JSON about the run"}});
  return {
      "run",
      "SOURCE... --x0 X --t1 T [options]",
      "Compiles the model, integrates it, and prints the trajectory as CSV.",
      options,
      {"plgen run rhs.cpp --x0 1,1 --t1 40 --samples 100",
       "plgen run rhs.cpp --x0 start.txt --t1 5 --method trapezoid --step 0.01 -o out.csv",
       "plgen run rhs.cpp --x0 -1,2 --t1 10 --set stiffness=40 --rtol 1e-9 --plot out.svg --stats"},
      run};
}

}  // namespace plgen::cli
