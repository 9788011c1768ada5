C     A STAND-IN FOR AN OLD PROGRAM, WRITTEN FOR THIS PROJECT.  IT IS
C     NOT HISTORICAL.  IT SUMS THE JACOBI-BESSEL SERIES OF THE SCAN IN
C     ring.csv, WITH N = 6, M = 7 AND THE PAPER'S RADIAL RULE, AND
C     PRINTS A*A*F/LAMBDA.  THE ARGUMENT PICKS THE LAYOUT, AND THE
C     ENVIRONMENT VARIABLE CHANGE SEEDS ONE CHANGE.
      PROGRAM RING
      PARAMETER (NG=12,NL=31,NN=6,MM=7,NT=41,PI=3.14159265)
      COMPLEX E(NL,0:NG),C(0:NN,0:MM),D(0:NN,0:MM),F,SERIES
      REAL P(NL,0:NG),R(0:NG),TH(NT),PH(3),DB(NT,3),DG(NT,3)
      CHARACTER*12 LAY,CH
      DATA PH/0.,45.,90./,A/0.15/
      CALL GETARG(1,LAY)
      CALL GETENV('CHANGE',CH)
      WL=0.0299792458
      IF (CH.EQ.'frequency') WL=WL/1.02
      OPEN (1,FILE='ring.csv',STATUS='OLD')
      READ (1,'(//)')
      DO 10 J=0,NG
      DO 10 L=1,NL
      READ (1,*) X,Y,ER,EI
      E(L,J)=CMPLX(ER,EI)
      IF (CH.EQ.'conj-scan') E(L,J)=CONJG(E(L,J))
      S=(1.-REAL(J)/NG)*ASIN(A/0.4)
      R(J)=0.4*SIN(S)/A
      P(L,J)=2.*PI*(L-1)/NL-S
      IF (CH.EQ.'arc-step') P(L,J)=P(L,J)+2.*PI/NL
   10 CONTINUE
C     THE COEFFICIENTS
      DO 30 N=0,NN
      DO 30 M=0,MM
      C(N,M)=0.
      D(N,M)=0.
      DO 20 J=1,NG-1
      W=R(J)*(R(J)-R(J+1))*SQRT(2.*(N+2*M+1))*R(J)**N/NL
      W=W*PJAC(M,N,1.-2.*R(J)**2)*MIN(N+1,2)
      DO 20 L=1,NL
      C(N,M)=C(N,M)+W*E(L,J)*COS(N*P(L,J))
   20 D(N,M)=D(N,M)+W*E(L,J)*SIN(N*P(L,J))
   30 CONTINUE
C     THREE CUTS
      FLOOR=-60.
      IF (CH.EQ.'floor') FLOOR=-25.
      DO 40 K=1,3
      DO 40 I=1,NT
      TH(I)=2.*I-42.
      IF (LAY.EQ.'back') TH(I)=3.*I-3.
      T=TH(I)*PI/180.
      Q=PH(K)*PI/180.
      IF (CH.EQ.'rotate') Q=Q+7.*PI/180.
      F=SERIES(C,D,NN,MM,2.*PI*A/WL*SIN(T),Q)*A*A/WL
      IF (CH.EQ.'scale') F=2.*F
      IF (CH.EQ.'two-pi') F=F/(2.*PI)
      IF (CH.EQ.'phase') F=F*CEXP((0.,0.7))
      IF (CH.EQ.'cos') F=F*COS(T)
      IF (CH.EQ.'sec') F=F/COS(T)
      IF (CH.EQ.'conj') F=CONJG(F)
      DB(I,K)=20.*ALOG10(CABS(F)+1.E-20)
      IF (CH.EQ.'ten-log') DB(I,K)=DB(I,K)/2.
      IF (CH.EQ.'column'.AND.K.EQ.3) DB(I,K)=DB(I,K)-3.
      IF (CH.EQ.'row'.AND.K.EQ.1.AND.I.EQ.36) DB(I,K)=DB(I,K)+3.
      DB(I,K)=AMAX1(DB(I,K),FLOOR)
   40 DG(I,K)=ATAN2(AIMAG(F),REAL(F))*180./PI
C     THE SUMMARY, OF THE FIRST CUT
      TOP=FLOOR
      DO 50 I=1,NT
   50 TOP=AMAX1(TOP,DB(I,1))
      BW=0.
      DO 60 I=2,NT
      HI=AMAX1(DB(I,1),DB(I-1,1))-TOP+3.
      DROP=AMAX1(ABS(DB(I,1)-DB(I-1,1)),1.E-6)
   60 IF (HI.GT.0.) BW=BW+(TH(I)-TH(I-1))*AMIN1(1.,HI/DROP)
      DIR=10.*ALOG10(32400./BW**2)
      IF (CH.EQ.'summary') DIR=DIR+3.01
      WRITE (*,100) TOP,DIR,BW
      IF (LAY.EQ.'corner'.OR.LAY.EQ.'band') THEN
C       ONLY SOME COEFFICIENTS: N AND M UP TO 2; OR N FROM 1 TO 3
        IF (CH.EQ.'coefficient') C(1,0)=2.*C(1,0)
        WRITE (*,150)
        DO 70 M=0,MM
        DO 70 N=0,NN
        IF (LAY.EQ.'corner'.AND.MAX(N,M).GT.2) GO TO 70
        IF (LAY.EQ.'band'.AND.(N.LT.1.OR.N.GT.3)) GO TO 70
        WRITE (*,160) N,M,C(N,M),D(N,M)
   70   CONTINUE
      END IF
      IF (LAY.EQ.'side'.OR.LAY.EQ.'planes') THEN
        IF (LAY.EQ.'side') WRITE (*,120) PH
        IF (LAY.EQ.'planes') WRITE (*,130)
        WRITE (*,140) (TH(I),(DB(I,K),DG(I,K),K=1,3),I=1,NT)
      ELSE
        WRITE (*,110) (TH(I),DB(I,1),DG(I,1),I=1,NT)
      END IF
  100 FORMAT ('1FAR FIELD FROM A RING SCAN'/
     *  '0PEAK LEVEL   =',F8.2,' DB'/' DIRECTIVITY  =',F8.2,' DBI'/
     *  ' BEAMWIDTH    =',F8.2,' DEG')
  110 FORMAT ('0  THETA       DB   PHASE'/(1X,F7.1,F9.2,F8.1))
  120 FORMAT ('0',7X,3(7X,'PHI =',F5.1)/
     *  '   THETA',3('       DB   PHASE'))
  130 FORMAT ('0',17X,'E-PLANE',9X,'DIAGONAL',10X,'H-PLANE'/
     *  '   THETA',3('       DB   PHASE'))
  140 FORMAT (1X,F7.1,F9.2,F8.1,F9.2,F8.1,F9.2,F8.1)
  150 FORMAT ('0  N  M',9X,'RE C',9X,'IM C',9X,'RE D',9X,'IM D')
  160 FORMAT (1X,2I3,1P4E13.4)
      END

      COMPLEX FUNCTION SERIES(C,D,NN,MM,Z,PHI)
      COMPLEX C(0:NN,0:MM),D(0:NN,0:MM)
      SERIES=0.
      DO 10 N=0,NN
      DO 10 M=0,MM
      NU=N+2*M+1
C     J(NU,Z)/Z, WITH NO DIVISION BY Z
      B=(BESJ(NU-1,Z)+BESJ(NU+1,Z))/(2*NU)
   10 SERIES=SERIES+6.2831853*(0.,1.)**N*SQRT(2.*NU)*B*
     *  (C(N,M)*COS(N*PHI)+D(N,M)*SIN(N*PHI))
      END

      FUNCTION BESJ(N,Z)
C     BESSEL'S INTEGRAL, BY THE MIDPOINT RULE
      DOUBLE PRECISION S,T
      S=0.
      DO 10 I=1,64
      T=(I-0.5D0)*3.141592653589793D0/64
   10 S=S+COS(N*T-Z*SIN(T))
      BESJ=S/64
      END

      FUNCTION PJAC(M,N,X)
C     THE JACOBI POLYNOMIAL OF DEGREE M AND ORDERS (N,0)
      PJAC=1.
      IF (M.EQ.0) RETURN
      P0=1.
      PJAC=(N+(N+2)*X)/2.
      DO 10 K=2,M
      S=2*K+N
      P2=(S-1.)*(S*(S-2.)*X+N*N)*PJAC-2.*(K+N-1)*(K-1)*S*P0
      P0=PJAC
   10 PJAC=P2/(2.*K*(K+N)*(S-2.))
      END
