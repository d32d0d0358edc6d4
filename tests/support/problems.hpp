// The sample problems' generated models.
#pragma once

#include "bouc_wen_pl.hpp"
#include "chua_pl.hpp"
#include "contact_chain_pl.hpp"
#include "diode_ladder_pl.hpp"
#include "diode_pl.hpp"
#include "lorenz_pl.hpp"
#include "minmod_burgers_pl.hpp"
#include "rolling_stone_pl.hpp"
#include "servo_pl.hpp"
#include "support/reference.hpp"

/// Calls visit(name, model) for the five small problems.
template <class Visit>
void for_small_problems(Visit visit) {
  visit("rolling_stone", rolling_stone_pl::Model());
  visit("diode", diode_pl::Model());
  visit("chua", chua_pl::Model());
  visit("bouc_wen", bouc_wen_pl::Model());
  visit("servo", servo_pl::Model());
}

/// The same for all eight, at the sizes of their references.
template <class Visit>
void for_all_problems(Visit visit) {
  for_small_problems(visit);
  visit("contact_chain", contact_chain_pl::Model(1000));
  visit("minmod_burgers", minmod_burgers_pl::Model(400));
  visit("diode_ladder", diode_ladder_pl::Model(200));
}
