"""The public names. Type checkers read this list, and `__init__.py` imports each name on its first use."""

from .circuits.circuit import Circuit as Circuit
from .circuits.circuit import Gate as Gate
from .circuits.circuit import Mode as Mode
from .circuits.ladder import ladder as ladder
from .circuits.parity_flow import parity_labels as parity_labels
from .circuits.qasm_writer import to_qasm as to_qasm
from .circuits.reading import read_circuit as read_circuit
from .errors import InputError as InputError
from .errors import VerificationError as VerificationError
from .experiments.estimate import estimate as estimate
from .experiments.fits import Fit as Fit
from .experiments.fits import fit as fit
from .experiments.pricing import Estimate as Estimate
from .experiments.result import Result as Result
from .experiments.results_file import load_results as load_results
from .experiments.simulation import memory as memory
from .experiments.simulation import simulate as simulate
from .fermions.fourier import ffft as ffft
from .fermions.hubbard import hubbard as hubbard
from .fermions.operators import Hamiltonian as Hamiltonian
from .fermions.reading import hamiltonian as hamiltonian
from .fermions.routing import route as route
from .fermions.sequences import excitations as excitations
from .fermions.sequences import qdrift as qdrift
from .fermions.switch import switch as switch
from .fermions.trotter import trotter as trotter
from .physical.export import output_operators as output_operators
from .physical.export import to_stim as to_stim
from .surgery.schedule import Schedule as Schedule
from .surgery.schedule_reader import load as load
from .surgery.schedule_writer import save as save
from .surgery.scheduler.compiler import compile as compile
from .surgery.verifier.verify import verify as verify
from .views.failure_plot import plot as plot
from .views.logical_export import logical_ends as logical_ends
from .views.logical_export import to_logical_stim as to_logical_stim
from .views.pictures.page import to_html as to_html
from .views.pictures.svg import to_svg as to_svg
from .views.pictures.text import to_text as to_text
from .views.tqec_export import to_tqec as to_tqec

__version__: str
