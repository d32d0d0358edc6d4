#include "io/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace plgen::io {

ProgressBar::ProgressBar() : on_terminal_(::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
}

void ProgressBar::show(double fraction) {
  if (!on_terminal_) return;
  const auto now = Clock::now();
  if (now < next_ || !(fraction > 0)) return;
  next_ = now + std::chrono::milliseconds(100);
  constexpr int width = 30;
  const auto filled = static_cast<std::size_t>(std::min(fraction, 1.0) * width);
  const double left =
      std::chrono::duration<double>(now - start_).count() * (1 - fraction) / fraction;
  fmt::print(stderr, "\r[{:<{}}] {:3.0f}%  {:.0f} s left\x1b[K", std::string(filled, '#'), width,
             100 * fraction, left);
  shown_ = true;
}

}  // namespace plgen::io
