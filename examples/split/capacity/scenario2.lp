Minimize
 cost: 9 burn0 + 40 unmet0 + 9 burn1 + 40 unmet1 + 9 burn2 + 40 unmet2
Subject To
 demand0: 0.43 wind + 0.0 solar + burn0 + unmet0 >= 58
 turbines0: burn0 - gas <= 0
 demand1: 0.55 wind + 0.84 solar + burn1 + unmet1 >= 75
 turbines1: burn1 - gas <= 0
 demand2: 0.21 wind + 0.15 solar + burn2 + unmet2 >= 103
 turbines2: burn2 - gas <= 0
End
