Minimize
 cost:
  + 4.19 buy0 - 4.19 sell0
  + 3.5 buy1 - 3.5 sell1
  + 2.82 buy2 - 2.82 sell2
  + 3.46 buy3 - 3.46 sell3
  + 4.54 buy4 - 4.54 sell4
  + 5.45 buy5 - 5.45 sell5
Subject To
 hour0: level1 - level0 - 0.9 buy0 + sell0 = 0
 hour1: level2 - level1 - 0.9 buy1 + sell1 = 0
 hour2: level3 - level2 - 0.9 buy2 + sell2 = 0
 hour3: level4 - level3 - 0.9 buy3 + sell3 = 0
 hour4: level5 - level4 - 0.9 buy4 + sell4 = 0
 hour5: level6 - level5 - 0.9 buy5 + sell5 = 0
Bounds
 buy0 <= 3
 sell0 <= 3
 buy1 <= 3
 sell1 <= 3
 buy2 <= 3
 sell2 <= 3
 buy3 <= 3
 sell3 <= 3
 buy4 <= 3
 sell4 <= 3
 buy5 <= 3
 sell5 <= 3
 level0 <= 10
 level1 <= 10
 level2 <= 10
 level3 <= 10
 level4 <= 10
 level5 <= 10
 level6 <= 10
End
