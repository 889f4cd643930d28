Minimize
 cost: 5 burn0 + 40 unmet0 + 5 burn1 + 40 unmet1 + 5 burn2 + 40 unmet2
Subject To
 demand0: 0.38 wind + 0.0 solar + burn0 + unmet0 >= 67
 turbines0: burn0 - gas <= 0
 demand1: 0.66 wind + 0.85 solar + burn1 + unmet1 >= 86
 turbines1: burn1 - gas <= 0
 demand2: 0.41 wind + 0.11 solar + burn2 + unmet2 >= 82
 turbines2: burn2 - gas <= 0
End
