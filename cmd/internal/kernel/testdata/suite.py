"""Jupyter's own tests of a kernel."""
import jupyter_kernel_test


class Suite(jupyter_kernel_test.KernelTests):
    kernel_name, language_name, file_extension = "wardrop", "go", ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    completion_samples = [{"text": "solver.Pois", "matches": {"Poisson"}}]
    complete_code_samples = ["x := 1", "func f() {\n}", "?solver.Sweep"]
    incomplete_code_samples = ["func f() {", "x := []int{1,"]
    invalid_code_samples = ["x := := 1"]
    code_page_something = "?solver.Sweep"
    code_generate_error = 'panic("boom")'
    code_execute_result = [{"code": "6*7", "result": "42"}]
    code_display_data = [{"code": 'display.HTML("<b>x</b>")', "mime": "text/html"}]
    code_history_pattern = "6?7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "solver.Sweep"
