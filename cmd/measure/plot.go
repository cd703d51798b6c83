package main

import (
	"fmt"
	"math"
)

// drawRatios draws a bar from 1 to each ratio, on a logarithmic scale.
func drawRatios(names []string, ratios []float64) string {
	const line = 24
	x := func(ratio float64) float64 { return 200 + 170*math.Log10(ratio) }
	bottom := 36 + line*len(names)
	svg := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 %d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="#fff"/><text x="10" y="20" font-weight="bold">Time of the fastest peer over Braid's</text>
`, bottom+26)
	for _, tick := range []float64{0.5, 1, 2, 5, 10, 20, 50, 100, 200} {
		svg += fmt.Sprintf(`<path d="M%.0f 32V%d" stroke="#ddd"/><text x="%.0[1]f" y="%[3]d" text-anchor="middle">%g×</text>`+"\n", x(tick), bottom, bottom+16, tick)
	}
	for i, ratio := range ratios {
		y, colour := 36+line*i, "#2f7ed8"
		if ratio < 1 {
			colour = "#d9730d"
		}
		svg += fmt.Sprintf(`<text x="10" y="%d">%s</text><path d="M%.0f %dH%.0f" stroke="%s" stroke-width="16"/><text x="%.0f" y="%[1]d">%[8]s×</text>`+"\n",
			y+14, names[i], x(1), y+10, x(ratio), colour, x(max(1, ratio))+6, figure(ratio))
	}
	return svg + "</svg>\n"
}
