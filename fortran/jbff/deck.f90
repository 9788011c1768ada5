!> jbff's input: the namelist JBFF, and then the samples. docs/fortran.md describes it.
module jbff_deck
  use jacobi_bessel, only: wp => jb_real, jb_grid, jb_settings, jb_terms, jb_directions, &
                           jb_accurate, jb_paper, jb_ok, jb_bad_rule, choose_terms, status_message
  use jb_series_terms, only: terms_status
  use jbff_cards, only: card_reader, open_cards, next_card, fail_at, text_of
  implicit none (type, external)
  private
  public :: deck, read_deck

  type :: deck
    character(len=:), allocatable :: name, title
    type(jb_grid) :: grid
    type(jb_settings) :: settings
    type(jb_terms) :: terms
    type(jb_directions) :: cut
    complex(wp), allocatable :: field(:, :)
  end type deck

contains

  subroutine read_deck(job)
    type(deck), intent(out) :: job
    type(card_reader) :: cards

    call open_cards(cards)
    job%name = cards%name
    call read_settings(cards, job)
    call read_samples(cards, job)
  end subroutine read_deck

  subroutine read_settings(cards, job)
    type(card_reader), intent(inout) :: cards
    type(deck), intent(inout) :: job
    integer, parameter :: unset = -huge(0), most_points = 10**7
    character(len=80) :: title, rule
    real(wp) :: radius, arm, wavelength, theta0, phi0, tol, phi, theta_start, theta_step
    integer :: version, rings, arcs, n, m, points
    namelist /jbff/ version, title, radius, arm, rings, arcs, wavelength, theta0, phi0, rule, &
      n, m, tol, phi, theta_start, theta_step, points
    character(len=:), allocatable :: group
    character(len=300) :: message
    integer :: line, status, i

    version = 1
    title = ""
    rule = "accurate"
    tol = 1.0e-12_wp
    arm = 0
    theta0 = 0
    phi0 = 0
    phi = 0
    radius = unset
    wavelength = unset
    theta_start = unset
    theta_step = unset
    rings = unset
    arcs = unset
    points = unset
    n = unset
    m = unset
    call gather_namelist(cards, group, line)
    read (group, nml=jbff, iostat=status, iomsg=message)
    if (status /= 0) call fail_at(cards, "the namelist cannot be read: "//trim(message), line)

    if (version /= 1) call fail_at(cards, "this jbff reads version 1 of the input alone", line)
    if (any([radius, wavelength, theta_start, theta_step] <= unset) &
        .or. any([rings, arcs, points] == unset)) then
      call fail_at(cards, "the namelist needs all of radius, rings, arcs, wavelength, " &
                   //"theta_start, theta_step and points", line)
    end if
    if ((n == unset) .neqv. (m == unset)) call fail_at(cards, "give both n and m, or neither", line)
    if (points < 1 .or. points > most_points) then
      call fail_at(cards, "points must be from 1 to "//text_of(most_points), line)
    end if

    job%title = trim(title)
    job%grid = jb_grid(radius, rings, arcs, arm)
    job%settings = jb_settings(wavelength, [theta0, phi0], rule_named(rule), tol)
    job%cut = jb_directions([(theta_start + i*theta_step, i=0, points - 1)], [phi], mesh=.true.)
    ! The sum may carry the end of a cut just past the horizon.
    associate (theta => job%cut%theta_deg)
      where (abs(abs(theta) - 90) < 1.0e-9_wp) theta = anint(theta)
    end associate
    call choose_terms(job%grid, job%settings, job%cut, job%terms, status)
    if (status == jb_ok .and. n /= unset) then
      job%terms = jb_terms(n, m)
      status = terms_status(job%terms)
    end if
    if (status == jb_bad_rule) call fail_at(cards, "the rule must be 'accurate' or 'paper'", line)
    if (status /= jb_ok) call fail_at(cards, trim(status_message(status)), line)
  end subroutine read_settings

  pure integer function rule_named(name) result(rule)
    character(len=*), intent(in) :: name

    rule = 0
    if (name == "accurate" .or. name == "ACCURATE") rule = jb_accurate
    if (name == "paper" .or. name == "PAPER") rule = jb_paper
  end function rule_named

  !> The namelist as one line, without its comments, and the line on which it starts.
  !> Gathering it here keeps the count of lines, which a namelist read would lose.
  subroutine gather_namelist(cards, group, first_line)
    type(card_reader), intent(inout) :: cards
    character(len=:), allocatable, intent(out) :: group
    integer, intent(out) :: first_line
    integer, parameter :: longest = 20000
    character(len=:), allocatable :: card
    character(len=1) :: quote
    logical :: found
    integer :: i

    group = ""
    first_line = 1
    quote = " "
    do
      call next_card(cards, card, found)
      if (.not. found .or. len(group) > longest) then
        call fail_at(cards, "there is no namelist from &jbff to a closing /", first_line)
      end if
      if (group == "") first_line = cards%line
      do i = 1, len(card)
        if (quote /= " ") then
          if (card(i:i) == quote) quote = " "
        else if (scan(card(i:i), "'""") > 0) then
          quote = card(i:i)
        else if (scan(card(i:i), "!/") > 0) then
          exit
        end if
      end do
      group = group//" "//card(:i - 1)
      if (index(card(i:), "/") == 1) exit
    end do
    group = trim(adjustl(group))//" /"
    if (index(group, "&jbff ") /= 1 .and. index(group, "&JBFF ") /= 1) then
      call fail_at(cards, "the input must start with the namelist &jbff", first_line)
    end if
    if (card(i + 1:) /= "" .and. index(adjustl(card(i + 1:)), "!") /= 1) then
      call fail_at(cards, "text follows the / that ends the namelist")
    end if
  end subroutine gather_namelist

  !> Numbers are read one by one: a list-directed read would let a / or a 2* pass unseen.
  subroutine read_samples(cards, job)
    type(card_reader), intent(inout) :: cards
    type(deck), intent(inout) :: job
    character(len=*), parameter :: separators = " ,()"
    real(wp), allocatable :: parts(:)
    character(len=:), allocatable :: card
    logical :: found
    integer :: count, first, last, failure

    allocate (parts(2*job%grid%arcs*(job%grid%rings + 1)), &
              job%field(job%grid%arcs, 0:job%grid%rings), stat=failure)
    if (failure /= 0) call fail_at(cards, "there is not enough memory for the samples")
    count = 0
    do
      call next_card(cards, card, found)
      if (.not. found) exit
      last = 0
      do while (verify(card(last + 1:), separators) > 0)
        first = last + verify(card(last + 1:), separators)
        last = first + scan(card(first:), separators) - 2
        if (last < first) last = len(card)
        if (count == size(parts)) call fail_at(cards, "there are more than "//expected(job))
        count = count + 1
        parts(count) = number_in(cards, card(first:last))
      end do
      if (mod(count, 2) /= 0) call fail_at(cards, "a real part has no imaginary part")
    end do
    if (count < size(parts)) then
      call fail_at(cards, "the input ends after "//text_of(count/2)//" of "//expected(job))
    end if
    job%field(:, :) = reshape(cmplx(parts(1::2), parts(2::2), wp), shape(job%field))
  end subroutine read_samples

  function expected(job) result(text)
    type(deck), intent(in) :: job
    character(len=:), allocatable :: text

    text = "the (rings + 1) x arcs = "//text_of(size(job%field))//" samples"
  end function expected

  real(wp) function number_in(cards, word) result(number)
    type(card_reader), intent(in) :: cards
    character(len=*), intent(in) :: word
    integer :: status

    number = 0
    status = 1
    if (verify(word, "0123456789+-.eEdD") == 0) read (word, *, iostat=status) number
    if (status /= 0 .or. .not. abs(number) <= huge(number)) then
      call fail_at(cards, "'"//word(:min(len(word), 40))//"' is not a finite number")
    end if
  end function number_in
end module jbff_deck
