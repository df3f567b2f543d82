// Messages on standard error.
#pragma once

#include <functional>
#include <string>

namespace flaredisk::log {

// Quiet leaves warnings and errors only.
void set_quiet(bool quiet);
// Goes before each line, to tell apart the models of a survey.
void set_label(const std::string& label);

// Takes the warnings and errors in place of standard error, until it is replaced by an empty one.
void set_listener(std::function<void(const std::string&)> listener);

void info(const std::string& text);
void warning(const std::string& text);
void error(const std::string& text);

// The columns free for a status line, or zero where there is no terminal to redraw one on.
int status_width();
// Replaces the status line. Any other message, or an empty status, erases it.
void show_status(const std::string& line);

}  // namespace flaredisk::log
