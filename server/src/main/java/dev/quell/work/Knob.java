package dev.quell.work;

/**
 * The tuning constants of the searches, each with its usual value, its least and its most. Ranges
 * are positive, since benchmarks/tune.py searches their logarithms.
 *
 * <p>Any values within the ranges give a right plan. So limits, units of work, the work of each
 * effort and the margin for rewriting are no knobs.
 */
public enum Knob {
  // Which searches get a turn.

  /** A search gets no turn if another's route is this many times better than its own. */
  PORTFOLIO_TRAILING(1.3, 1.05, 2),

  /** The same for all searches with swaps, against a rewriting with its margin. */
  PORTFOLIO_TRAILING_REWRITING(1.15, 1.02, 1.6),

  /** Either of those two at the thorough effort. */
  THOROUGH_TRAILING(2, 1.2, 4),

  /** Added to those bars if the objective is a count, where one swap can make such a factor. */
  COUNTS_SLACK(6, 1, 20),

  /** Rewriting goes first if it has at most this many times the best route's value. */
  PORTFOLIO_LEVEL(1.2, 1, 1.6),

  /**
   * A route that is less than this share above a bound on its loss gets less work, in proportion.
   */
  PORTFOLIO_HEADROOM(0.3, 0.05, 0.6),

  /** Of the work, when the circuit needs swaps. */
  PORTFOLIO_SHARE_FOR_POLISH(0.07, 0.01, 0.3),

  /** The same without them, when polishing is all there is to do. */
  PORTFOLIO_SHARE_IF_IT_FITS(0.7, 0.2, 2),

  /** A circuit on this many qubits has few layouts, and gets half of that. */
  PORTFOLIO_FEW_QUBITS(24, 4, 80),

  /** Of the work, for one round of a circuit that repeats. */
  MIRROR_SHARE_FOR_ONE_ROUND(0.8, 0.3, 2),

  /** Of the work, for the whole of such a circuit. */
  MIRROR_SHARE_LEFT(0.4, 0.1, 1),

  /** Of the work, to find a layout without swaps. */
  EMBEDDING_SHARE_TO_FIND(0.5, 0.1, 1.5),

  /** Of the work, to find a quieter one after that. */
  EMBEDDING_SHARE_TO_IMPROVE(0.1, 0.02, 0.5),

  /** Of the work, for a layout in which only light pairs need swaps. */
  NEAR_EMBEDDING_SHARE(0.3, 0.06, 1),

  /** With more of the blocks on light pairs, going there and back cannot compete. */
  NEAR_EMBEDDING_MOST_LIGHT(0.15, 0.05, 0.4),

  /** The share of all pairs that must meet, for reversing a line to have a chance. */
  LINE_LEAST_DENSITY(0.4, 0.2, 0.8),

  /** Of the work, to find a quiet line to reverse. */
  LINE_SHARE(0.1, 0.02, 0.5),

  // Which beams run, and how wide.

  /** The beams' work at the default effort, in runs of width 1. */
  BEAM_TOTAL_WIDTH(390, 130, 1200),

  /** Of the work that any circuit gets, what the beams get besides. */
  BEAM_SHARE_OF_BASE(0.5, 0.1, 2),

  /** How many times all that a circuit gets whose blocks run one at a time. */
  BEAM_SCALE(0.7, 0.2, 2),

  /** To anneal a start's layout, for each qubit, however little work it has. */
  BEAM_FEWEST_MOVES(33, 10, 500),

  /** In blocks. Wide beams pay less beyond it, where the many choices average out. */
  BEAM_LONG_CIRCUIT(1500, 500, 4500),

  /** Of that work, if swaps could only take the circuit off a very noisy coupler. */
  BEAM_SHARE_IF_IT_FITS(0.7, 0.2, 1.5),

  /** Of that work, for narrow trials that have no parent. */
  BEAM_SHARE_FOR_STARTS(0.24, 0.08, 0.6),

  /** Pairs of those, for the root of the narrowest trials that their share pays for. */
  BEAM_STARTS_PER_ROOT(1.5, 0.3, 3),

  /** That a start of the in-order beam places each qubit on first use. */
  BEAM_CHANCE_OF_NO_LAYOUT(0.72, 0.2, 1),

  /** Starts for each pair of children in the first generation. */
  BEAM_STARTS_PER_PAIR(7, 3, 16),

  /** Of a child's work, to move its parent to a quieter place first. */
  BEAM_SHARE_FOR_RELOCATING(0.24, 0.04, 0.5),

  /** Of a child's work, for its own beam. */
  BEAM_SHARE_FOR_CHILD(0.9, 0.5, 1.3),

  /** That a child takes the blocks in the order of its parent's route. */
  BEAM_CHANCE_OF_NEW_ORDER(0.54, 0.2, 1),

  /** That a child places qubits on first use again, if its parent did. */
  BEAM_CHANCE_TO_REPEAT(0.45, 0.1, 0.9),

  /** That any other child runs in the opposite direction to its parent. */
  BEAM_CHANCE_TO_TURN(0.8, 0.3, 1),

  /** How many routes may become parents. */
  BEAM_KEPT(16, 4, 48),

  /** The beams stop after this many rounds of trials in a row without a gain. */
  BEAM_PATIENCE(3, 1, 6),

  /** The least share of the best route's value that counts as a gain. */
  BEAM_LEAST_GAIN(0.0039, 0.0005, 0.02),

  /** A circuit is dense if more pairs meet than this times the square of its qubits. */
  DENSE_LEAST_PAIRS(0.23, 0.08, 0.45),

  /** {@link #BEAM_CHANCE_OF_NO_LAYOUT} for a dense circuit. */
  DENSE_CHANCE_OF_NO_LAYOUT(0.3, 0.08, 1),

  /** The share of the usual heat at which most of its layouts are annealed. */
  DENSE_HEAT(0.18, 0.05, 0.7),

  /** {@link #BEAM_SCALE} for a circuit whose qubits are busy in every round. */
  PARALLEL_SCALE(0.9, 0.3, 3),

  /** The least work of any effort on such a circuit, for each qubit. */
  PARALLEL_LEAST_WORK(4000, 500, 12000),

  /** {@link #BEAM_SHARE_FOR_STARTS} for such a circuit. */
  PARALLEL_SHARE_FOR_STARTS(0.4, 0.1, 0.8),

  /** {@link #BEAM_STARTS_PER_ROOT} for such a circuit. */
  PARALLEL_STARTS_PER_ROOT(0.8, 0.2, 3),

  /** {@link #BEAM_CHANCE_OF_NO_LAYOUT} for such a circuit. */
  PARALLEL_CHANCE_OF_NO_LAYOUT(0.2, 0.02, 1),

  /** {@link #BEAM_FEWEST_MOVES} for such a circuit. */
  PARALLEL_FEWEST_MOVES(1100, 100, 3000),

  /** {@link #IN_ORDER_SHARE_FOR_LAYOUT} for such a circuit. */
  PARALLEL_SHARE_FOR_LAYOUT(0.35, 0.1, 0.8),

  /** {@link #ANNEAL_GENTLE_DECAY} for such a circuit. */
  PARALLEL_GENTLE_DECAY(0.8, 0.5, 1),

  /** {@link #WEIGHT_STRENGTH} for such a circuit. */
  PARALLEL_STRENGTH(4.6, 2, 14),

  /** {@link #WEIGHT_DECAY} for such a circuit. */
  PARALLEL_DECAY(0.55, 0.35, 0.9),

  /** {@link #WEIGHT_DELAY} for such a circuit. */
  PARALLEL_DELAY(0.36, 0.1, 2),

  /** {@link #IN_ORDER_APPROACH} for such a circuit. */
  PARALLEL_APPROACH(5.3, 1.5, 12),

  /** {@link #IN_ORDER_URGENCY} for such a circuit. */
  PARALLEL_URGENCY(14, 0.5, 30),

  /** Groups this large, on average, give the frontier beam enough to choose from. */
  COMMUTING_GROUP(1.6, 1.3, 4),

  /** How many times the usual work a circuit with such groups gets. */
  COMMUTING_SCALE(1.3, 0.5, 3),

  /** {@link #BEAM_SHARE_FOR_STARTS} for such a circuit. */
  COMMUTING_SHARE_FOR_STARTS(0.45, 0.15, 0.8),

  /** {@link #BEAM_STARTS_PER_ROOT} for such a circuit. */
  COMMUTING_STARTS_PER_ROOT(0.38, 0.12, 1.5),

  /** {@link #BEAM_CHANCE_OF_NO_LAYOUT} for such a circuit. */
  COMMUTING_CHANCE_OF_NO_LAYOUT(0.63, 0.1, 1),

  /** {@link #BEAM_FEWEST_MOVES} for such a circuit. */
  COMMUTING_FEWEST_MOVES(200, 20, 2000),

  /** One of its starts in this many goes to the beam that is behind. */
  COMMUTING_OTHER_BEAM_EVERY(4, 2, 10),

  // How a beam scores a state. Costs are in median gates.

  /** The cost expected for each unit of distance in a block that is ready. */
  WEIGHT_STRENGTH(4.5, 1.5, 8),

  /** The most that a trial changes that by, as a share. */
  WEIGHT_STRENGTH_SPREAD(0.22, 0.05, 0.6),

  /** What is left of a block's weight for each rank that it is further off. */
  WEIGHT_DECAY(0.7, 0.4, 0.9),

  /** The most that a trial adds to that or takes from it. */
  WEIGHT_DECAY_SPREAD(0.073, 0.02, 0.25),

  /** The share of a delay on the longest path that is taken to last. */
  WEIGHT_DELAY(0.7, 0.2, 2),

  /** The most that a trial changes its logarithm by. */
  WEIGHT_DELAY_SPREAD(0.44, 0.15, 1.5),

  /** The share of a site's waiting that is charged. A site in use also gives the others room. */
  WEIGHT_DURATION(0.2, 0.06, 1),

  /** The most that a trial changes its logarithm by. */
  WEIGHT_DURATION_SPREAD(0.8, 0.2, 2),

  /** The share of a typical site's waiting that is charged while two sites wait for each other. */
  WEIGHT_IDLE(0.28, 0.07, 1),

  /** Of a start's work, to anneal the in-order beam's layout. */
  IN_ORDER_SHARE_FOR_LAYOUT(0.3, 0.1, 0.7),

  /** How many sites a state tries for a qubit on its first use. */
  IN_ORDER_SITES_PER_PLACEMENT(4, 2, 10),

  /** The cost expected for each unit of distance in the block that is being routed. */
  IN_ORDER_APPROACH(2.55, 1, 5),

  /** How much nearer a ready block counts for each layer that must follow it. */
  IN_ORDER_URGENCY(2.3, 0.5, 30),

  /** How strongly a new pair of qubits is drawn to where the last block ran. */
  IN_ORDER_ATTRACTION(0.23, 0.08, 1.2),

  /** States this far behind the best do not catch up. */
  IN_ORDER_MARGIN(13, 6, 40),

  /** What a swap that is off the current pair's path must gain. */
  IN_ORDER_LEAST_SIDE_GAIN(1.2, 0.25, 4),

  /** The tension that such a swap must relieve. */
  IN_ORDER_LEAST_RELIEF(5.5, 2, 12),

  /** How many blocks on each qubit it looks ahead to. */
  IN_ORDER_DEPTH(10, 4, 20),

  /** {@link #WEIGHT_DECAY} for the lower of a block's two ranks. */
  IN_ORDER_LOWER_RANK_DECAY(0.88, 0.6, 1),

  /** Of a start's work, to anneal the frontier beam's layout. */
  FRONTIER_SHARE_FOR_LAYOUT(0.47, 0.15, 0.8),

  /** Swaps without running a block, before a state is made to finish its nearest pair. */
  FRONTIER_PATIENCE(5, 2, 12),

  /** How many swaps each state offers. */
  FRONTIER_CHILDREN(3, 2, 8),

  /** How many gates after the first finished state a cheaper one may still turn up. */
  FRONTIER_GRACE(9, 3, 24),

  /** Its {@link #WEIGHT_STRENGTH}. */
  FRONTIER_STRENGTH(4.5, 1.5, 8),

  /** Its {@link #WEIGHT_DECAY}. */
  FRONTIER_DECAY(0.7, 0.4, 0.9),

  /** Its {@link #WEIGHT_DELAY}. */
  FRONTIER_DELAY(0.8, 0.2, 3),

  /** What a block still to run counts for, besides its distance. */
  FRONTIER_PER_BLOCK(2, 0.5, 6),

  /** Assumed for blocks beyond the look-ahead, so that bringing them into it is no penalty. */
  FRONTIER_USUAL_DISTANCE(2.8, 1.2, 6),

  // Which Pauli networks are looked for, and how wide.

  /**
   * With this share of the best route's value at a glance, they get even the fast effort's work.
   */
  NETWORK_CLEAR_LEAD(0.9, 0.6, 1.1),

  /** Of the beams that show whether networks can compete. */
  NETWORK_PROBE_WIDTH(2, 1, 6),

  /** For each gate of the best route. A probe that needs more has spread its frame far. */
  NETWORK_PROBE_WORK(35, 10, 200),

  /** How far behind the best route a probe may end, for wider beams to have a chance. */
  NETWORK_HOPEFUL(1.45, 1.1, 2),

  /** With more tokens a circuit is wide, and a wider beam costs far more. */
  NETWORK_FEW_TOKENS(30, 15, 60),

  /** {@link #NETWORK_HOPEFUL} for a wide circuit. */
  NETWORK_HOPEFUL_IF_WIDE(1.15, 0.9, 1.5),

  /** How far behind a glance may end, for the probes to run. */
  NETWORK_WORTH_PROBING(2.2, 1.1, 3.5),

  /** The same for a wide circuit. */
  NETWORK_WORTH_PROBING_IF_WIDE(1.3, 0.9, 2),

  /** The default effort's work in runs of width 1, if one takes a millisecond. */
  NETWORK_TOTAL_WIDTH(100, 40, 540),

  /** The power of a run's time by which slower circuits get fewer of them. */
  NETWORK_THRIFT(0.35, 0.2, 0.9),

  /** A trial is given up if it takes this many times the best one's work, for its width. */
  NETWORK_SLOWEST(4, 1.5, 12),

  /** With work for fewer such runs, the probes are all. */
  NETWORK_FEWEST_WIDTHS(8, 4, 24),

  /** Of that work, for narrow trials that have no parent. */
  NETWORK_SHARE_FOR_STARTS(0.33, 0.08, 0.6),

  /** Pairs of those, for the root of the narrowest trials that their share pays for. */
  NETWORK_STARTS_PER_ROOT(0.95, 0.25, 2),

  /** Starts for each pair of children in the first generation. */
  NETWORK_STARTS_PER_PAIR(4, 2, 10),

  /** That a trial runs from the end. On Hamiltonians that takes about 5% fewer gates. */
  NETWORK_CHANCE_BACKWARDS(0.7, 0.3, 1),

  /** The most that all generations together gain on the starts. */
  NETWORK_CATCH_UP(0.35, 0.1, 0.7),

  /** Of a trial's work, to move its network to a quieter place. */
  NETWORK_SHARE_FOR_RELOCATING(0.1, 0.02, 0.4),

  /** To anneal the layout of a start. */
  NETWORK_MOVES_PER_QUBIT(450, 100, 2500),

  /** How many networks may become parents. */
  NETWORK_KEPT(12, 3, 36),

  /** Of the work, to find a quiet line for a parity chain. */
  FOURIER_SHARE_FOR_LINE(0.1, 0.02, 0.5),

  /** The default effort's width for the networks around a chain, times their gates. */
  FOURIER_WIDTH_TIMES_GATES(4000, 1000, 16000),

  /** The most that this width can be. */
  FOURIER_WIDEST(64, 16, 128),

  /** For each gate of the best route and unit of width. A network that needs more is lost. */
  FOURIER_WORK_PER_GATE(5, 1.5, 15),

  // Gadgets and sweeps.

  /** On fewer tokens, Pauli networks do better. */
  GADGET_FEWEST_TOKENS(16, 4, 40),

  /** How far behind the best route the probes may end, for wider beams to have a chance. */
  GADGET_HOPEFUL(1.3, 1, 2),

  /** Of the fast effort's work, to anneal the layout of one probe. */
  GADGET_SHARE_FOR_PROBE(0.6, 0.1, 3),

  /** The default effort's work in runs of width 1, if one takes 10 ms. */
  GADGET_TOTAL_WIDTH(40, 10, 320),

  /** Of that work, for narrow trials that have no parent. */
  GADGET_SHARE_FOR_STARTS(0.25, 0.08, 0.6),

  /** Beside a start's work, to anneal its layout. */
  GADGET_SHARE_FOR_PLACING(1, 0.1, 4),

  /** To anneal the sites of a start. */
  GADGET_MOVES_PER_QUBIT(200, 20, 1000),

  /** A coupler that costs more median gates is used only to keep the region connected. */
  GADGET_NOISIEST(6, 1.5, 20),

  /** How many of the nearest gadgets a state may gather. */
  GADGET_CHOICES(4, 1, 12),

  /** The width of the beam for one gadget's network, times its rotations and tokens. */
  GADGET_LOCAL_WIDTH(1200, 100, 4000),

  /** For each swap that a gadget's tokens are apart, in gates. */
  GADGET_PULL(1, 0.2, 4),

  /** The power of the gap to which that is in proportion. */
  GADGET_POWER(0.9, 0.4, 1.2),

  /** What is left of the pull for each level that a gadget must wait. */
  GADGET_DECAY(0.7, 0.3, 0.95),

  /** The share of waiting that is charged. */
  GADGET_DELAY(0.4, 0.05, 1.5),

  /** The share of that which is charged as the run's end, and not as each slot's own. */
  GADGET_WAITING_AT_END(0.3, 0.02, 1),

  /** The most that a trial changes the logarithm of a weight by. */
  GADGET_SPREAD(0.3, 0.1, 1),

  // How the beam of a network scores a state. Costs are in median gates.

  /** The weight of a rotation that is ready, for Hamiltonians, whose ladders of cx say nothing. */
  HAMILTONIAN_STRENGTH(0.52, 0.15, 1.5),

  /** What is left of it for each rotation that must run first. */
  HAMILTONIAN_DECAY(0.8, 0.35, 0.92),

  /** What is left of it for each place further back. */
  HAMILTONIAN_FADING(0.95, 0.75, 1),

  /** The weight of each row of the frame. */
  HAMILTONIAN_DRIFT(0.07, 0.02, 1.2),

  /** The share of a later end that is charged. */
  HAMILTONIAN_DELAY(0.8, 0.15, 2),

  /** {@link #HAMILTONIAN_STRENGTH} for arithmetic. */
  ARITHMETIC_STRENGTH(0.48, 0.15, 1.5),

  /** {@link #HAMILTONIAN_DECAY} for arithmetic. */
  ARITHMETIC_DECAY(0.6, 0.35, 0.92),

  /** {@link #HAMILTONIAN_FADING} for arithmetic. */
  ARITHMETIC_FADING(0.9, 0.75, 1),

  /** {@link #HAMILTONIAN_DRIFT} for arithmetic. */
  ARITHMETIC_DRIFT(0.17, 0.02, 1.2),

  /** {@link #HAMILTONIAN_DELAY} for arithmetic. */
  ARITHMETIC_DELAY(0.5, 0.15, 2),

  /** How many rotations ahead its frame is taken from. The others take the far end's. */
  ARITHMETIC_LEAD(4, 1, 16),

  /** {@link #HAMILTONIAN_STRENGTH} for terms that commute. */
  DIAGONAL_STRENGTH(0.7, 0.15, 1.5),

  /** {@link #HAMILTONIAN_DECAY} for terms that commute. */
  DIAGONAL_DECAY(0.6, 0.35, 0.92),

  /** {@link #HAMILTONIAN_FADING} for terms that commute. */
  DIAGONAL_FADING(0.88, 0.75, 1),

  /** {@link #HAMILTONIAN_DRIFT} for terms that commute. */
  DIAGONAL_DRIFT(0.5, 0.02, 1.2),

  /** {@link #HAMILTONIAN_DELAY} for terms that commute. */
  DIAGONAL_DELAY(0.5, 0.15, 2),

  /** The most that a trial changes the logarithm of its strength by. */
  NETWORK_STRENGTH_SPREAD(0.35, 0.1, 1),

  /** The most that a trial changes the logarithm of its decay by. */
  NETWORK_DECAY_SPREAD(0.15, 0.04, 0.5),

  /** The most that a trial changes the logarithm of its fading by. */
  NETWORK_FADING_SPREAD(0.04, 0.01, 0.15),

  /** The most that a trial changes the logarithm of its drift by. */
  NETWORK_DRIFT_SPREAD(0.5, 0.15, 1.5),

  /** The most that a trial changes the logarithm of its delay by. */
  NETWORK_DELAY_SPREAD(0.5, 0.15, 1.5),

  /** How many rotations it looks ahead to. They must fit the bits of a long. */
  NETWORK_AGENDA(48, 16, 60),

  /** Rotations that weigh less are followed, but not priced. */
  NETWORK_LEAST_WEIGHT(0.065, 0.02, 0.2),

  /** What the cheapest ready rotation weighs besides. */
  NETWORK_READY_WEIGHT(0.9, 0.3, 2.5),

  /** Ready rotations within this of the cheapest may become the cheapest by one move. */
  NETWORK_NEAR(0.6, 0.2, 2),

  /** Moves that bring no rotation closer, between two rotations. */
  NETWORK_MOST_DETOURS(3, 1, 6),

  /** States this far behind one that has run its rotation do not catch up. */
  NETWORK_MARGIN(5, 2, 12),

  /** Added to the frame's weight at the end, where it is about to be restored. */
  NETWORK_LAST_DRIFT(0.25, 0.06, 1),

  /** What is left of that for each rotation before the end. */
  NETWORK_LAST_DRIFT_DECAY(0.9, 0.7, 0.98),

  /** A frame that weighs less is not priced. */
  NETWORK_LEAST_DRIFT(0.01, 0.002, 0.05),

  /** The most moves that one state offers. */
  NETWORK_MOVES_PER_STATE(7, 3, 24),

  /** The share of waiting that is charged as the network's end, and not as each slot's own. */
  NETWORK_WAITING_AT_END(0.7, 0.3, 1),

  /** The weight of each row of the frame once all rotations have run. */
  RESTORATION_FRAME_WEIGHT(1.2, 0.6, 3),

  /** Moves that bring the frame no closer, before one token is finished by elimination. */
  RESTORATION_PATIENCE(8, 3, 20),

  // Placing and polishing.

  /** What is left of a block's weight for each before it, in half the in-order beam's layouts. */
  ANNEAL_STEEP_DECAY(0.75, 0.4, 0.95),

  /** The same in the other half. */
  ANNEAL_GENTLE_DECAY(1, 0.9, 1),

  /** Of a site's own noise, against the distances between partners. */
  ANNEAL_SITE_WEIGHT(0.2, 0.05, 0.8),

  /** The first temperature, in units of one qubit's mean weight. */
  ANNEAL_HOTTEST(1.6, 0.5, 5),

  /**
   * With fewer moves than this times the square of the qubits, a layout is grown and not melted.
   */
  ANNEAL_MOVES_TO_MELT(1, 0.01, 100),

  /** The share of the first temperature at which a grown layout is annealed. */
  ANNEAL_HEAT_IF_GROWN(0.7, 0.15, 1),

  /** The last temperature. */
  ANNEAL_COLDEST(0.05, 0.01, 0.2),

  /** In one run of annealing a long path or ring. */
  CHAIN_MOVES_PER_LINK(400, 100, 1600),

  /** Its first temperature, in units of a median link's loss. */
  CHAIN_HOTTEST(2.0, 0.6, 6),

  /** Its last temperature. */
  CHAIN_COLDEST(0.08, 0.02, 0.3),

  /** Its price for a wrong length, times the square of the difference. */
  CHAIN_STIFFNESS(0.12, 0.03, 0.5),

  /** Its price for each hop by which it misses a pin that must be met. */
  PINS_CHAIN_HOP(1, 0.25, 4),

  /** A branch goes on while it would win if its rest cost this share of the best one's. */
  EMBEDDER_OPTIMISM(0.8, 0.4, 1),

  /** How many embeddings are priced in full. */
  EMBEDDER_KEPT(3, 1, 8),

  /** How strongly a draw favours the best places on the device. */
  REGION_GREED(5.2, 1.2, 10),

  /** What a block is taken to cost for each unit of distance between two sites of a region. */
  REGION_GATES_PER_STEP(4.5, 0.8, 7),

  /** What a pin is taken to cost for each unit of distance from a region. */
  PINS_GATES_PER_STEP(5, 1.5, 15),

  /** Of polishing, for new orders of commuting blocks. The rest looks for a quieter place. */
  REORDER_SHARE(0.5, 0.15, 0.9),

  /** Beyond this many, further orders stop improving. */
  REORDER_MOST(40, 10, 160),

  /** In the first, how much earlier a move counts for each unit of time that must follow it. */
  REORDER_FIRST_URGENCY(0.3, 0.08, 1.2),

  /** The most that later orders draw for that. */
  REORDER_MOST_URGENCY(1.5, 0.4, 5),

  /** The most that they add to that time at random, in gates. */
  REORDER_MOST_JITTER(6, 1.5, 24),

  /** The share of its groups' time that is added to it, so that busy sites go first. */
  REORDER_LOAD(0.1, 0.02, 0.5),

  // The start of the paper's method.

  /** In one run of annealing, for each token and layer. */
  TAP_MOVES_PER_PLACE(2000, 500, 8000),

  /** To move its result to a quieter place. */
  TAP_EMBEDDING_STEPS(5000, 1000, 25000),

  /** The share of the usual heat for a run that is to remember its start. */
  TAP_GENTLE_HEAT(0.35, 0.2, 0.8),

  /** The first temperature, in steps of a token. */
  TAP_HOTTEST(1.3, 0.7, 3),

  /** The last temperature at which moves may be added. */
  TAP_COLDEST(0.3, 0.1, 0.6),

  /** At the end, for each step too many between a gate's tokens. */
  TAP_PENALTY(5, 2.5, 12),

  /** How seldom a move trades a site for an unused one. */
  TAP_MOVES_PER_SITE_TRADE(64, 16, 256);

  public final double usual;
  public final double least;
  public final double most;

  Knob(double usual, double least, double most) {
    this.usual = usual;
    this.least = least;
    this.most = most;
  }
}
