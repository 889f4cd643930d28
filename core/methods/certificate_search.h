#pragma once

#include <functional>

#include "core/methods/program_referee.h"

namespace cleave {

// Runs a method on an auxiliary program, with a referee for it.
using AuxiliarySolver = std::function<void(const QuadraticProgram& program, Referee& referee)>;

// How near to optimal an auxiliary iterate should be before it is offered.
inline constexpr double kAuxiliaryTolerance = 1e-7;

// Looks for Farkas multipliers or, failing that, a feasible point. `referee` keeps what is found.
void SearchForInfeasibility(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve);

void SearchForRay(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve);

}  // namespace cleave
