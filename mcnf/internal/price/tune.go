package price

var tune = struct {
	Age, Hier, Near, Raise, Leave, Enter, Room, Take, Beta, Kappa, Margin, Drop, First, Iters, Corr, Tight, Mu0, Stop, Exc, Up, EOver, EStep, Early, Over, BoxM, Lev, St, Clip, Dr, Lag, Cl, Dm, Clu, Wide, Sort, Set, Kappa2, Ease, Acc, Gain, Boost, PMax, ItW, FromBox, Box, P, Q, Fade, Avg, Self, Ki, Kp, M0, Pow, End, En, A, B, C float64
}{Age: 1, Hier: 10, Near: 0.2, Raise: 1, Leave: 0.3, Enter: 0.85, Room: 0.05, Take: 0.3, Beta: 2, Kappa: 0.3, Margin: 5, Drop: 0.05, First: 1, Iters: 3, Corr: 2, Tight: 0.02, Mu0: 1, Stop: 2, Exc: 0.1, M0: 1, End: 10, En: 10, Up: 2, Early: 1e-5, EStep: 20, EOver: 0.05, Over: 0, Lev: 2, St: 1, Clip: 2, Dr: 1, Lag: 1, Cl: 2, Dm: 0.02, Clu: 32, Sort: 1, Wide: 1.5, Set: 6, Kappa2: 0.1, Ease: 0.5, Acc: 2, Gain: 0.4, Boost: 2, PMax: 24, ItW: 8, FromBox: 0.03, Box: 1, BoxM: 2, P: 8, Pow: 0.75, Q: 16, Fade: 2, Avg: 1, Self: 1, Ki: 1, Kp: 0.5, A: 0.1, B: 1e-3}
