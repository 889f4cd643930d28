Minimize
 cost: 7 burn0 + 40 unmet0 + 7 burn1 + 40 unmet1 + 7 burn2 + 40 unmet2
Subject To
 demand0: 0.13 wind + 0.0 solar + burn0 + unmet0 >= 64
 turbines0: burn0 - gas <= 0
 demand1: 0.65 wind + 0.72 solar + burn1 + unmet1 >= 91
 turbines1: burn1 - gas <= 0
 demand2: 0.68 wind + 0.19 solar + burn2 + unmet2 >= 111
 turbines2: burn2 - gas <= 0
End
