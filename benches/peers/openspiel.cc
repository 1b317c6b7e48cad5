// Entry points into OpenSpiel's C++ algorithms that its Python package contains but does not expose.
#include "open_spiel/algorithms/tabular_q_learning.h"
#include "open_spiel/spiel.h"

extern "C" void q_learning(const char* game, int episodes) {
  // Never deleted: freeing the table is no part of learning, and the process is about to end.
  auto* learner = new open_spiel::algorithms::TabularQLearningSolver(
      open_spiel::LoadGame(game), /*depth_limit=*/-1, /*epsilon=*/0.1, /*learning_rate=*/0.1,
      /*discount_factor=*/0.95, /*lambda=*/0);
  for (int episode = 0; episode < episodes; ++episode) learner->RunIteration();
}
