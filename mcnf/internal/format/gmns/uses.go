package gmns

import (
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/table"
)

// carUses are the usual names of the uses that take in a car with only its driver.
var carUses = []string{"all", "auto", "car", "sov", "drive", "a", "c"}

// carlessTypes are the types of link that are no roads, as table.Key spells them.
var carlessTypes = []string{"rail", "railway", "lightrail", "tram", "subway", "monorail", "busway", "aeroway",
	"footway", "sidewalk", "crosswalk", "pedestrian", "steps", "path", "cycleway", "bikeway", "bikepath"}

// A useSet holds uses and groups of them, in lower case.
type useSet map[string]bool

func splitUses(cell string) []string {
	return strings.FieldsFunc(strings.ToLower(cell), func(c rune) bool { return strings.ContainsRune(",;| ", c) })
}

// readCarUses returns carUses, and the groups that hold one of them at any depth.
func (b *builder) readCarUses() (useSet, error) {
	holders := map[string][]string{} // the groups that list a use
	if b.tables.UseGroups != nil {
		s, err := b.open(b.tables.UseGroups, []string{"use_group", "uses"}, []string{"description"})
		if err != nil {
			return nil, err
		}
		err = s.Each(func() {
			group := s.keep(strings.ToLower(s.requiredID("use_group")))
			for _, use := range splitUses(s.word("uses")) {
				holders[s.keep(use)] = append(holders[use], group)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	cars := useSet{}
	for queue := slices.Clone(carUses); len(queue) > 0; queue = queue[1:] {
		if use := queue[0]; !cars[use] {
			cars[use] = true
			queue = append(queue, holders[use]...)
		}
	}
	return cars, nil
}

// mayUse reports whether cars may use the link in the present row. Its type decides only
// if it lists no uses.
func (cars useSet) mayUse(s sheet) bool {
	if uses := splitUses(s.word("allowed_uses") + "," + s.word("allowed_use")); len(uses) > 0 {
		allowed := slices.ContainsFunc(uses, func(use string) bool { return cars[use] })
		if !allowed {
			s.Note("a link's allowed_uses do not include cars (auto, car, sov or all), so it is left out")
		}
		return allowed
	}
	for _, column := range typeColumns {
		if slices.Contains(carlessTypes, table.Key(s.word(column))) {
			s.Note("a link has no allowed_uses and its type is no road, so it is left out")
			return false
		}
	}
	return true
}
