#pragma once

#include "simulator/model/model.h"

namespace fissura {

/// For --validate: lists the body's parts, estimates the size of the run, and throws an InputError with every refusal
/// that needs no solve. With a `folder`, writes a view of the model there, errors or not. Collective.
void validate(const Model &model, Journal &journal, const std::filesystem::path &folder = {});

} // namespace fissura
