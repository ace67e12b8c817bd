package strategy

// A Placement is how the workers of a stage hold its problem.
type Placement string

// The placements. The empty one leaves the choice to the engine.
const (
	Fixed   Placement = "fixed"   // each shard owns some variables
	Roaming Placement = "roaming" // each shard holds some conflicts, and may move any variable
	Copies  Placement = "copies"  // each worker has a search of its own
)

// Placements lists their names.
var Placements = []string{string(Fixed), string(Roaming), string(Copies)}

// MaxRoaming bounds roaming shards, each of which holds all values and hears all moves.
const MaxRoaming = 256

// Large is the number of variables from which one search is split over all cores.
// Below it, the traffic between shards costs more than another core gains.
const Large = 50_000
