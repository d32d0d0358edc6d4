#include "frontend/frontend.hpp"

#include "frontend/entry.hpp"
#include "frontend/harness.hpp"
#include "ir/error.hpp"

namespace plgen::frontend {

Translation translate(const Request& request) {
  auto sources = std::make_unique<Sources>(request, std::map<std::size_t, std::string>());
  Entry entry = find_entry(*sources, request);
  if (const std::string code = instantiation_of(entry, request); !code.empty()) {
    sources = std::make_unique<Sources>(request,
                                        std::map<std::size_t, std::string>{{entry.source, code}});
    entry.function = find_instance(*sources);
  }

  auto program = std::make_unique<ir::Program>();
  program->function = entry.name;
  Evaluator evaluator(*program, *sources, entry.function->getASTContext());
  try {
    const Roles roles = infer_roles(entry.function, request);
    if (!roles.problem.empty()) {
      const auto here = evaluator.at(entry.function->getLocation());
      evaluator.m.refuse(roles.problem, roles.remedy);
    }
    run_right_hand_side(evaluator, entry.function, roles);
  } catch (const Refusal& refusal) {
    throw InputError(sources->remarks() + sources->describe(program->graph, refusal));
  }
  program->state_names = evaluator.state_names;
  return {std::move(program), sources->dependencies(), sources->remarks()};
}

}  // namespace plgen::frontend
