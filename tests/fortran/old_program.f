C     A STAND-IN FOR AN OLD PROGRAM: SINGLE PRECISION, CODED STRAIGHT
C     FROM THE FORMULAS, WITH EACH MISPRINT ON A SWITCH. IT SHARES NO
C     CODE WITH THE LIBRARY. MIS IS SKEW-SIGN, STEER-SIGN, STEER-SCALE,
C     STEER-ANGLE AND ARCTAN.
      PROGRAM OLD
      COMPLEX E(200,0:100), C(0:30,0:30), D(0:30,0:30)
      COMPLEX RP, RM, Z, F, GAIN
      INTEGER MIS(5)
      REAL KA
      PARAMETER (PI=3.14159265, RAD=PI/180)
      READ (*,*) NG, NL, A, RHO, N, M, TH0, PH0, MIS, GAIN
      READ (*,*) PHI, TH1, STEP, NP
      READ (*,*) ((E(L,J), L=1,NL), J=0,NG)
      KA = 2*PI*A
      S0 = ASIN(A/(2*RHO))
      Q = KA
      IF (MIS(3) .EQ. 1) Q = 2*PI
      Q = Q*SIN(TH0*RAD)*(1 - 2*MIS(2))
      DATA C, D /1922*(0.0,0.0)/
      DO 40 J = 1, NG - 1
         S = S0*(NG - J)/NG
         R = 2*RHO/A*SIN(S)
         W = R*(R - 2*RHO/A*SIN(S0*(NG - J - 1)/NG))
         DO 30 K = 0, N
            RP = 0
            RM = 0
            DO 10 L = 1, NL
               P = Q*R*COS(2*PI*(L - 1)/NL - S*(1 - MIS(4)) - PH0*RAD)
               Z = E(L,J)*CMPLX(COS(P), SIN(P))
               P = 2*PI*MOD(K*(L - 1), NL)/NL + K*S*(2*MIS(1) - 1)
               RP = RP + Z*CMPLX(COS(P), SIN(P))
               RM = RM + Z*CMPLX(COS(P), -SIN(P))
   10       CONTINUE
            DO 20 I = 0, M
               P = W*FJAC(K, I, R)*MIN(K + 1, 2)/(2*NL)
               C(K,I) = C(K,I) + P*(RP + RM)
               D(K,I) = D(K,I) + P*(RP - RM)*(0.0,-1.0)
   20       CONTINUE
   30    CONTINUE
   40 CONTINUE
      DO 70 IP = 0, NP - 1
         IF (MOD(IP, 40) .EQ. 0) WRITE (*,900) PHI, IP/40 + 1
         TH = TH1 + IP*STEP
         U = SIN(TH*RAD)*COS(PHI*RAD) - SIN(TH0*RAD)*COS(PH0*RAD)
         V = SIN(TH*RAD)*SIN(PHI*RAD) - SIN(TH0*RAD)*SIN(PH0*RAD)
         X = KA*SQRT(U*U + V*V)
         P = ATAN2(V, U)
         IF (MIS(5) .EQ. 1) P = ATAN(V/U)
         F = 0
         DO 60 K = 0, N
            DO 50 I = 0, M
               NU = K + 2*I + 1
               F = F + (0.0,1.0)**K*(C(K,I)*COS(K*P) + D(K,I)*SIN(K*P))
     $               *SQRT(2.0*NU)*BESSEL_JN(NU, X)/X
   50       CONTINUE
   60    CONTINUE
         WRITE (*,910) TH, GAIN*2*PI*F
   70 CONTINUE
  900 FORMAT (1H1, 'CUT AT PHI =', F7.1, 20X, 'PAGE', I3 / 1H0,
     $        '  THETA        RE           IM' /)
  910 FORMAT (1X, F8.2, 2E13.6)
      END
C
      FUNCTION FJAC(N, M, R)
      X = 1 - 2*R*R
      P0 = 1
      P = 1
      IF (M .GT. 0) P = (N + (N + 2)*X)/2
      DO 10 K = 2, M
         T = N + 2*K
         P1 = ((T - 1)*(T*(T - 2)*X + N*N)*P - 2*(K + N - 1)*(K - 1)*T
     $        *P0)/(2*K*(K + N)*(T - 2))
         P0 = P
         P = P1
   10 CONTINUE
      FJAC = SQRT(2.0*(N + 2*M + 1))*R**N*P
      END
