\ The least risky mix of three assets that returns 6 per cent. The objective is the variance, in per cent squared.
Minimize
 variance: [ 8 bonds^2 + 200 shares^2 + 72 property^2 + 80 shares * property - 8 bonds * shares ] / 2
Subject To
 budget:   bonds +   shares +   property  = 1
 return: 3 bonds + 9 shares + 6 property >= 6
Bounds
 property <= 0.4
End
