Minimize
 cost:
  + 6.93 buy6 - 6.93 sell6
  + 6.56 buy7 - 6.56 sell7
  + 6.95 buy8 - 6.95 sell8
  + 6.03 buy9 - 6.03 sell9
  + 4.97 buy10 - 4.97 sell10
  + 4.1 buy11 - 4.1 sell11
Subject To
 hour6: level7 - level6 - 0.9 buy6 + sell6 = 0
 hour7: level8 - level7 - 0.9 buy7 + sell7 = 0
 hour8: level9 - level8 - 0.9 buy8 + sell8 = 0
 hour9: level10 - level9 - 0.9 buy9 + sell9 = 0
 hour10: level11 - level10 - 0.9 buy10 + sell10 = 0
 hour11: level12 - level11 - 0.9 buy11 + sell11 = 0
Bounds
 buy6 <= 3
 sell6 <= 3
 buy7 <= 3
 sell7 <= 3
 buy8 <= 3
 sell8 <= 3
 buy9 <= 3
 sell9 <= 3
 buy10 <= 3
 sell10 <= 3
 buy11 <= 3
 sell11 <= 3
 level6 <= 10
 level7 <= 10
 level8 <= 10
 level9 <= 10
 level10 <= 10
 level11 <= 10
 level12 <= 10
End
