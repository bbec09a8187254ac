<part>
  <host architecture="mips">
    <elf machine="8" flags="0x70001001" endianParameter="endian" doc="Release 2, o32, with delay slots as written."/>
    <stack pointer="sp" top="0x7ffff000" size="0x800000"/>

    <!-- What programs written for SPIM expect. -->
    <main symbol="main" link="ra" arguments="a0 a1 a2"/>
    <ram start="0x10000000" end="0x10040000" for="bare"/>
    <heap start="0x10040000" for="bare"/>
    <set register="gp" value="0x10008000" for="bare"/>
    <set register="gp" value="_gp" for="bare"/>
    <set register="t9" value="entry" for="bare" doc="Position-independent code finds its data from its own address."/>

    <calls name="syscall" number="v0" base="4000" arguments="a0 a1 a2 a3" stackArguments="16" alignPairs="true"
           result="v0" errorFlag="a3" doc="Linux o32.">
      <services>
        open=5  creat=8  openat=288  close=6  read=3  write=4  readv=145  writev=146  pread64=200  pwrite64=201
        lseek=19  llseek=140  getdents64=219  dup=41  dup2=63  dup3=327  fcntl=55,220  ioctl=54  fsync=118,152
        ftruncate=93  ftruncate64=212  stat=106  lstat=107  fstat=108  stat64=213  lstat64=214  fstat64=215
        fstatat64=293  statx=366  access=33  faccessat=300,439  readlink=85  readlinkat=298  getcwd=203  chdir=12
        mkdir=39  mkdirat=289  rmdir=40  unlink=10  unlinkat=294  rename=38  renameat=295  renameat2=351  umask=60
        link=9  linkat=296  symlink=83  symlinkat=297  truncate=92  truncate64=211  fchdir=133  fallocate=320
        chmod=15  fchmod=94  fchmodat=299  chown=202  lchown=16  fchown=95  fchownat=291
        utime=30  utimes=267  utimensat=316  utimensat_time64=412  flock=143  fadvise64=254
        preadv=330  pwritev=331  sendfile=207  sendfile64=237  copy_file_range=360  pipe2=328
        poll=188  ppoll=302  ppoll_time64=414  select=142  pselect6=301  pselect6_time64=413
        brk=45  mmap=90  mmap2=210  munmap=91  msync=144  mremap=167  mprotect=125  madvise=218
        time=13  times=43  gettimeofday=78  getrusage=77  clock_gettime=263  clock_gettime64=403  clock_getres=264
        clock_getres_time64=406  nanosleep=166  clock_nanosleep=265  clock_nanosleep_time64=407  getrandom=353
        exit=1,246  getpid=20,65,222,252  getppid=64  getuid=24,47,49,50  uname=122  sysinfo=116
        getrlimit=76  prlimit64=338  futex=238,422  kill=37,236  tgkill=266  rt_sigaction=194  rt_sigprocmask=195
        alarm=27  getpgid=132,151  getpriority=96  sched_getaffinity=240
      </services>
      <services doc="sync, setrlimit, cacheflush, sched_yield, sigaltstack; set_robust_list, rseq.">
        succeed=36,75,147,162,206  unsupported=309,367
      </services>
      <call number="42" service="pipePair" result="v0 v1"/>
      <call number="283" service="setRegister" register="userLocal" doc="set_thread_area"/>
      <constants>
        EDEADLK=45  ENAMETOOLONG=78  EOVERFLOW=79  ENOSYS=89  ELOOP=90  ENOTEMPTY=93  EOPNOTSUPP=122
        O_APPEND=0x8  O_NONBLOCK=0x80  O_CREAT=0x100  O_TRUNC=0x200  O_EXCL=0x400  MAP_ANONYMOUS=0x800
        F_GETLK=14  F_GETLK64=33  F_SETLK64=34  F_SETLKW64=35
        TCGETS=0x540d  RLIMIT_NOFILE=5  RLIM_INFINITY=0x7fffffff
        SIG_BLOCK=1  SIG_UNBLOCK=2  SIG_SETMASK=3  SIGCHLD=18  SIGWINCH=20  SIGURG=21  SIGCONT=25
        SIGBUS=10  SIGSYS=12  SIGUSR1=16  SIGUSR2=17  SIGVTALRM=28  SIGPROF=29  SIGXCPU=30  SIGXFSZ=31
      </constants>
      <structure name="stat" size="144">
        dev=0:4  ino=16:4  mode=20:4  nlink=24:4  uid=28:4  gid=32:4  size=48:4
        atime=56:4  mtime=64:4  ctime=72:4  blksize=80:4  blocks=84:4
      </structure>
      <structure name="stat64" size="104">
        dev=0:4  ino=16:8  mode=24:4  nlink=28:4  uid=32:4  gid=36:4  size=56:8
        atime=64:4  mtime=72:4  ctime=80:4  blksize=88:4  blocks=96:8
      </structure>
      <structure name="sigaction" size="24">handler=4:4</structure>
      <structure name="termios" size="40"/>
    </calls>

    <calls name="syscall" number="v0" arguments="a0 a1 a2" result="v0" failure="-1" doc="SPIM.">
      <services>
        printInteger=1  printString=4  printCharacter=11  readInteger=5  readString=8  readCharacter=12
        sbrk=9  open=13  read=14  write=15  close=16  exit=17
      </services>
      <call number="2"  service="printFloat"  arguments="f12"/>
      <call number="3"  service="printDouble" arguments="f12 f13"/>
      <call number="6"  service="readFloat"   result="f0"/>
      <call number="7"  service="readDouble"  result="f0 f1"/>
      <call number="10" service="exit"        arguments="0"/>
      <constants>EOF=10</constants>
    </calls>
  </host>
</part>
