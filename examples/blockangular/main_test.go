package main

// The material makes 25 items, and the plants can polish 27 deluxe ones.
func Example() {
	main()
	// Output: optimal: a profit of 375.00, and material is worth 5.00 a unit
}
