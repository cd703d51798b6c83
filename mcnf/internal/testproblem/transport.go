package testproblem

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/mcnf"
)

// Roads returns a traffic assignment problem like the public cities: a square grid of
// two-way streets, centroids that allow no transit, and a demand between each pair of
// centroids. All demands pay the arcs' own costs, so they aggregate by origin.
//
// Each capacity is headroom times the load of a routing that ignores the costs, or times
// a tenth of the largest load if that is more. So the problem is feasible if headroom is
// at least 1, and the cheap streets fill up.
func Roads(seed uint64, side, centroids int, headroom float64) *mcnf.Problem {
	random, p := rand.New(rand.NewPCG(seed, 5)), new(mcnf.Problem)
	for range side * side {
		p.AddNode("")
	}
	streets := map[[2]int]mcnf.Arc{}
	join := func(u, v int) {
		for _, ends := range [][2]int{{u, v}, {v, u}} {
			streets[ends] = p.AddArc(mcnf.Node(ends[0]), mcnf.Node(ends[1]), float64(10+random.IntN(90)), mcnf.Unlimited)
		}
	}
	for v := range side * side {
		if (v+1)%side > 0 {
			join(v, v+1)
		}
		if v+side < side*side {
			join(v, v+side)
		}
	}
	load := make([]float64, len(streets))
	corners, zones := random.Perm(side * side)[:centroids], make([]mcnf.Node, centroids)
	for i, corner := range corners {
		zones[i] = p.AddNode("")
		p.ForbidTransit(zones[i])
		p.AddArc(zones[i], mcnf.Node(corner), 0, mcnf.Unlimited)
		p.AddArc(mcnf.Node(corner), zones[i], 0, mcnf.Unlimited)
	}
	for i, origin := range corners {
		for j, destination := range corners {
			if i == j {
				continue
			}
			amount := float64(1 + random.IntN(20))
			p.AddDemand("", zones[i], zones[j], amount)
			for at := origin; at != destination; {
				next := Towards(at, destination, side, random)
				load[streets[[2]int{at, next}]] += amount
				at = next
			}
		}
	}
	least := slices.Max(load) / 10
	for a, flow := range load {
		p.SetCapacity(mcnf.Arc(a), math.Ceil(headroom*max(flow, least)))
	}
	return p
}

// Towards returns a random neighbour of a node that is nearer to a destination, on a
// square grid whose nodes are numbered by rows.
func Towards(at, destination, side int, random *rand.Rand) int {
	down, across := cmp.Compare(destination/side, at/side), cmp.Compare(destination%side, at%side)
	if down == 0 || across != 0 && random.IntN(2) == 0 {
		return at + across
	}
	return at + down*side
}

// Timetable returns a time-expanded network. It has a node for each station of a ring
// line in each period. In each period a train with few seats leaves each station for the
// next, and an express for the one after that. Waiting has no capacity.
//
// Each trip starts at a random station and time, and ends a few stations on at any time.
// So a shortest-path search sees only a small part of the network. A dear taxi for each
// trip makes the problem feasible.
func Timetable(seed uint64, stations, periods, trips int) *mcnf.Problem {
	const taxiFare = 200
	random, p := rand.New(rand.NewPCG(seed, 6)), new(mcnf.Problem)
	for range stations * (periods + 1) {
		p.AddNode("")
	}
	// The nodes of the period after the last stand for having arrived.
	node := func(station, period int) mcnf.Node { return mcnf.Node(period*stations + station%stations) }
	for period := range periods {
		for station := range stations {
			from := node(station, period)
			p.AddArc(from, node(station, periods), 0, mcnf.Unlimited)
			if period+1 < periods {
				p.AddArc(from, node(station, period+1), 10+random.Float64(), mcnf.Unlimited)
				p.AddArc(from, node(station+1, period+1), 10+random.Float64(), float64(5+random.IntN(20)))
				p.AddArc(from, node(station+2, period+1), 10+random.Float64(), float64(1+random.IntN(10)))
			}
		}
	}
	for range trips {
		station := random.IntN(stations)
		from, to := node(station, random.IntN(periods)), node(station+2+random.IntN(4), periods)
		p.AddDemand("", from, to, float64(1+random.IntN(20)))
		p.AddArc(from, to, taxiFare, mcnf.Unlimited)
	}
	return p
}
