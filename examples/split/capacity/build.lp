Minimize
 cost: 9 wind + 4 solar + 6 gas
Subject To
 land: 2 wind + solar <= 250
Bounds
 gas <= 70
End
