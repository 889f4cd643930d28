#pragma once

#include <functional>

#include "core/methods/program/program_referee.h"

namespace cleave {

// Runs a method on an auxiliary program, with a referee for it.
using AuxiliarySolver = std::function<void(const QuadraticProgram& program, Referee& referee)>;

// How near to optimal an auxiliary iterate should be before it is offered.
inline constexpr double kAuxiliaryTolerance = 1e-7;

// Looks for Farkas multipliers or, failing that, a feasible point. `referee` keeps what is found.
void SearchForInfeasibility(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve);

void SearchForRay(const QuadraticProgram& program, ProgramReferee& referee, const AuxiliarySolver& solve);

// Replaces Farkas multipliers of the original program, which pass, with others on fewer of the same rows, which pass
// too. A method's own tend to use every row that can be part of any conflict. `certificate` passes at every moment, so
// `solve` may give up or throw.
void NarrowConflict(const QuadraticProgram& original, Vector& certificate, const AuxiliarySolver& solve);

}  // namespace cleave
