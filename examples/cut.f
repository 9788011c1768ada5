C     FORTRAN 77, WITH NO MODULE: THE THREE STAGES IN SINGLE PRECISION,
C     FOR A TAPERED APERTURE 120 WAVELENGTHS ACROSS.
      PROGRAM CUT
      INTEGER NG, NL, N, M, ND, LDE, LDR, LDC
      PARAMETER (NG=32, NL=43, N=2, M=6, ND=11)
      PARAMETER (LDE=128, LDR=2*N+1, LDC=M+1)
      COMPLEX E(LDE,0:NG), R(LDR,0:NG), C(LDC,0:N), D(LDC,0:N), F(ND)
      REAL A, RHO0, WAVE, RJ, THETA(ND), PHI(ND)
      INTEGER I, J, L, INFO
      DATA A, RHO0, WAVE /60.0, 60.0, 1.0/
C
      DO 20 J = 0, NG
         RJ = 2*RHO0/A*SIN((1 - REAL(J)/NG)*ASIN(A/(2*RHO0)))
         DO 10 L = 1, NL
            E(L,J) = 0.3 + 0.7*(1 - RJ**2)**2
   10    CONTINUE
   20 CONTINUE
      DO 30 I = 1, ND
         THETA(I) = 0.25*(I - 1)
         PHI(I) = 0.0
   30 CONTINUE
C
      CALL CJBDFT(NG, NL, A, RHO0, WAVE, 0.0, 0.0, N, E, LDE, R, LDR,
     $            INFO)
      IF (INFO .NE. 0) STOP 1
      CALL CJBCOF('A', NG, NL, A, RHO0, WAVE, 0.0, 0.0, N, M, R, LDR,
     $            C, D, LDC, INFO)
      IF (INFO .NE. 0) STOP 2
      CALL CJBSUM(A, WAVE, 0.0, 0.0, N, M, C, D, LDC, ND, THETA, PHI,
     $            F, INFO)
      IF (INFO .NE. 0) STOP 3
      WRITE (*, '(F8.2, 2E16.7)') (THETA(I), F(I), I = 1, ND)
      END
