"""Networks of timed automata, in TChecker's format."""


def fischer(count: int) -> str:
    """Mutual exclusion by a shared number: many discrete states, with one zone each."""
    return f"system:fischer\nevent:step\nint:1:0:{count}:0:lock\n" + "".join(f"""
process:P{n}
clock:1:x{n}
location:P{n}:idle{{initial:}}
location:P{n}:ready{{invariant:x{n}<=2}}
location:P{n}:waiting{{}}
location:P{n}:critical{{}}
edge:P{n}:idle:ready:step{{provided:lock==0 : do:x{n}=0}}
edge:P{n}:ready:waiting:step{{do:x{n}=0;lock={n}}}
edge:P{n}:waiting:ready:step{{provided:lock==0 : do:x{n}=0}}
edge:P{n}:waiting:critical:step{{provided:lock=={n}&&x{n}>2}}
edge:P{n}:critical:idle:step{{do:lock=0}}
""" for n in range(1, count + 1))


def assembly_line(count: int) -> str:
    """Stations that each work on a part and hand it to the next: few discrete states, with many zones."""
    stations = "".join(f"""
process:S{n}
clock:1:x{n}
location:S{n}:empty{{initial:}}
location:S{n}:working{{invariant:x{n}<={4 + n % 3}}}
location:S{n}:done{{}}
edge:S{n}:empty:working:take{{do:x{n}=0}}
edge:S{n}:working:done:finish{{provided:x{n}>={2 + n % 2}}}
edge:S{n}:done:empty:give{{}}
""" for n in range(1, count + 1))
    handing_on = "".join(f"sync:S{n}@give:S{n + 1}@take\n" for n in range(1, count))
    return "system:assembly_line\nevent:take\nevent:finish\nevent:give\n" + stations + handing_on


MODELS = {"fischer": fischer(9), "assembly_line": assembly_line(8)}
