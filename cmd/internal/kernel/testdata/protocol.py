"""The kernel as jupyter_client sees it."""
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest

import zmq
from jupyter_client import KernelManager
from jupyter_client.session import Session

WAIT = 30
SPIN = 'fmt.Println("go")\nfor {\n}'


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return state != "" and not state.startswith("Z")


def of(kind, outputs):
    return [m["content"] for m in outputs if m["msg_type"] == kind]


class Case(unittest.TestCase):
    def start(self, **options):
        self.km = KernelManager(kernel_name="wardrop", **options)
        self.km.start_kernel()
        self.addCleanup(lambda: self.km.has_kernel and self.km.shutdown_kernel(now=True))
        self.kc = self.km.client()
        self.kc.start_channels()
        self.addCleanup(self.kc.stop_channels)
        self.finish(self.kc.kernel_info())

    def until(self, request, last):
        outputs = []
        while not (outputs and last(outputs[-1])):
            m = self.kc.get_iopub_msg(timeout=WAIT)
            if m["parent_header"].get("msg_id") == request:
                outputs.append(m)
        return outputs

    def idle(self, request):
        return self.until(request, lambda m: m["content"].get("execution_state") == "idle")

    def finish(self, request):
        outputs = self.idle(request)
        reply = self.kc.get_shell_msg(timeout=WAIT)
        self.assertEqual(reply["parent_header"]["msg_id"], request)
        return reply["content"], outputs

    def cell(self, code, **options):
        return self.finish(self.kc.execute(code, **options))

    def value(self, code):
        reply, outputs = self.cell(code)
        self.assertEqual(reply["status"], "ok", reply)
        return of("execute_result", outputs)[0]["data"]["text/plain"]

    def spin(self):
        """Starts an endless cell, whose text must arrive while it runs."""
        request = self.kc.execute(SPIN)
        self.until(request, lambda m: m["msg_type"] == "stream")
        return request

    def send(self, kind, content, channel=None):
        m = self.kc.session.msg(kind, content)
        (channel or self.kc.shell_channel).send(m)
        return m["header"]["msg_id"]

    def connect(self, kind, port):
        s = zmq.Context.instance().socket(kind)
        s.linger, s.rcvtimeo = 0, WAIT * 1000
        s.connect(f"tcp://{self.km.ip}:{port}")
        self.addCleanup(s.close)
        return s

    def processes(self):
        """Returns the kernel, its worker and a child of a cell."""
        child = self.value('c := exec.Command("sleep", "100")\nc.Start()\nc.Process.Pid')
        pids = [int(self.value("os.Getppid()")), int(self.value("os.Getpid()")), int(child)]
        self.assertTrue(all(map(alive, pids)))
        return pids

    def assertGone(self, pids):
        deadline = time.time() + 10
        while any(map(alive, pids)) and time.time() < deadline:
            time.sleep(.05)
        self.assertEqual([p for p in pids if alive(p)], [])


class Cells(Case):
    def setUp(self):
        self.start()

    def test_silent_and_history(self):
        self.assertEqual(self.cell("a := 1")[0]["execution_count"], 1)
        reply, outputs = self.cell('a++\nfmt.Println("hidden")\na', silent=True)
        self.assertEqual((reply["execution_count"], [m["msg_type"] for m in outputs]), (1, ["status"] * 2))
        self.assertEqual(self.cell("a++", store_history=False)[0]["execution_count"], 1)
        self.assertEqual(self.value("a"), "3")
        reply, _ = self.finish(self.kc.history(hist_access_type="tail", n=9, output=True))
        self.assertEqual(reply["history"], [[1, 1, ["a := 1", None]], [1, 2, ["a", "3"]]])
        self.cell("a")
        for access, rows in (("tail", 3), ("search", 2)):
            self.assertEqual(len(self.finish(self.kc.history(hist_access_type=access, unique=True))[0]["history"]), rows)

    def test_user_expressions(self):
        chart = 'plot.XY("t", "x", "y").Add("a", []float64{0, 1}, []float64{1, 2})'
        asked = {"good": "a * 2", "bad": "b", "statement": "a = 9", "chart": chart,
                 "table": "solver.Sweep(solver.Stop{{Time: 1, Model: solver.Constant{Rate: 2}}}, []float64{1})"}
        values = self.cell("a := 3", user_expressions=asked)[0]["user_expressions"]
        self.assertEqual(values["good"], {"status": "ok", "data": {"text/plain": "6"}, "metadata": {}})
        self.assertEqual([values[k]["ename"] for k in ("bad", "statement")], ["compile error", "bad request"])
        self.assertEqual(self.value("a"), "3")
        self.assertIn("<table", values["table"]["data"]["text/html"])
        self.assertEqual(list(values["chart"]["data"]), ["text/plain"])
        self.assertGreater(len(of("execute_result", self.cell(chart)[1])[0]["data"]["text/html"]), 10000)

    def test_every_execute_reply_has_the_count(self):
        self.cell("1")
        reply, _ = self.finish(self.send("execute_request", {"code": 7}))
        self.assertEqual((reply["status"], reply["execution_count"]), ("error", 1))

    def test_versions_are_numbers(self):
        reply, _ = self.finish(self.kc.kernel_info())
        for version in (reply["implementation_version"], reply["language_info"]["version"]):
            self.assertRegex(version, r"^\d+\.\d+")

    def test_failure_aborts_the_queue(self):
        self.cell("n := 0")
        failing, queued, query = self.kc.execute("\nnope"), self.kc.execute("n++"), self.kc.comm_info()
        self.assertIn("In[2]:2:", self.finish(failing)[0]["traceback"][0])
        self.assertEqual(self.finish(queued)[0], {"status": "aborted"})
        self.assertEqual(self.finish(query)[0], {"status": "ok", "comms": {}})
        self.assertEqual(self.value("n"), "0")
        failing, queued = self.kc.execute("nope", stop_on_error=False), self.kc.execute("n++")
        self.assertEqual([self.finish(r)[0]["status"] for r in (failing, queued)], ["error", "ok"])

    def test_interrupts_keep_the_state(self):
        self.cell("k := 21")
        for interrupt in (lambda: self.km.signal_kernel(signal.SIGINT), self.km.interrupt_kernel) * 2:
            request = self.spin()
            interrupt()
            self.assertEqual(self.finish(request)[0]["ename"], "interrupted")
            self.assertEqual(self.value("k * 2"), "42")

    def test_control_and_heartbeat_answer_during_a_cell(self):
        self.spin()
        self.send("kernel_info_request", {}, self.kc.control_channel)
        self.assertEqual(self.kc.get_control_msg(timeout=WAIT)["content"]["protocol_version"], "5.3")
        heart = self.connect(zmq.REQ, self.km.hb_port)
        heart.send(b"beat")
        self.assertEqual(heart.recv(), b"beat")

    def test_control_takes_what_shell_does_and_goes_first(self):
        def control(kind, content):
            self.send(kind, content, self.kc.control_channel)
            return self.kc.get_control_msg(timeout=WAIT)["content"]

        self.cell('order := ""')
        running = self.kc.execute(SPIN, stop_on_error=False)
        self.until(running, lambda m: m["msg_type"] == "stream")
        queued = self.kc.execute('order += "s"')
        self.send("execute_request", {"code": 'order += "c"\npanic("and the queue goes on")'}, self.kc.control_channel)
        self.assertEqual(control("is_complete_request", {"code": "if true {"})["status"], "incomplete")
        self.assertEqual(control("comm_info_request", {})["comms"], {})
        self.km.signal_kernel(signal.SIGINT)
        self.assertEqual(self.kc.get_control_msg(timeout=WAIT)["msg_type"], "execute_reply")
        self.assertEqual([self.finish(r)[0]["status"] for r in (running, queued)], ["error", "ok"])
        self.assertEqual(self.value("order").strip('"'), "cs")
        self.assertEqual(control("complete_request", {"code": "orde", "cursor_pos": 4})["matches"], ["order"])

    def test_cursors_count_code_points(self):
        self.cell("größe := 1")
        code = '_ = "🚌🚌"; grö + 1'
        reply, _ = self.finish(self.kc.complete(code, 13))
        self.assertEqual((reply["matches"], reply["cursor_start"], reply["cursor_end"]), (["größe"], 10, 13))
        reply, _ = self.finish(self.kc.inspect('_ = "🚌🚌🚌🚌"; solver.Sweep', 20))
        self.assertIn("func Sweep(", reply["data"]["text/plain"])

    def test_input(self):
        code = 'var s string\nfmt.Print("name? ")\n_, err := fmt.Scanln(&s)\nfmt.Sprint(s, err)'
        request = self.kc.execute(code, allow_stdin=True)
        self.kc.get_stdin_msg(timeout=WAIT)
        self.kc.input("Zoë")
        self.assertEqual(of("execute_result", self.finish(request)[1])[0]["data"]["text/plain"].strip('"'), "Zoë<nil>")
        _, outputs = self.cell(code, allow_stdin=False)
        self.assertIn("EOF", of("execute_result", outputs)[0]["data"]["text/plain"])
        request = self.kc.execute(code, allow_stdin=True)
        self.kc.get_stdin_msg(timeout=WAIT)
        self.km.interrupt_kernel()
        self.assertEqual(self.finish(request)[0]["ename"], "interrupted")
        self.assertIn("EOF", of("execute_result", self.cell(code, allow_stdin=False)[1])[0]["data"]["text/plain"])

    def test_text_is_gathered_and_whole(self):
        _, outputs = self.cell('for i := range 20000 {\nfmt.Println(i, "é")\n}')
        streams = of("stream", outputs)
        self.assertEqual("".join(s["text"] for s in streams), "".join(f"{i} é\n" for i in range(20000)))
        self.assertLess(len(streams), 1000)

    def test_progress_is_updated_and_cleared(self):
        # The sweeps grow until one is slow enough for a bar, however fast the machine.
        request = self.kc.execute("""runtime.GOMAXPROCS(1)
            bus := solver.Poisson{Rate: 10, Capacity: 20}
            for n := 100000; ; n *= 2 {
                solver.Sweep(solver.Stop{{Time: 1, Model: bus}, {Time: 1.2, Model: bus}}, solver.Span(1, 300, n))
            }""")
        outputs = self.until(request, lambda m: m["msg_type"] in ("update_display_data", "error"))
        self.km.interrupt_kernel()
        outputs += self.finish(request)[1]
        (bar,), updates = of("display_data", outputs), of("update_display_data", outputs)
        self.assertIn("<progress", bar["data"]["text/html"])
        self.assertEqual({u["transient"]["display_id"] for u in updates}, {bar["transient"]["display_id"]})
        self.assertEqual(updates[-1]["data"], {"text/plain": ""})

    def test_the_library_is_sent_once_and_again_when_its_cell_is_rerun(self):
        chart = 'plot.XY("%s", "x", "y").Add("a", []float64{0, 1}, []float64{1, 2})'
        self.cell(chart % "unseen", silent=True)
        sizes = [len(of("execute_result", self.cell(chart % t)[1])[0]["data"]["text/html"]) for t in "abab"]
        self.assertEqual([size > 10000 for size in sizes], [True, False, True, False])

    def test_a_crash_is_told_and_survived(self):
        self.cell("kept := 1")
        self.assertEqual(self.cell("os.Exit(3)")[0]["ename"], "exit")
        self.assertEqual(self.value("kept"), "1")
        reply, _ = self.cell("p, _ := os.FindProcess(os.Getpid())\np.Kill()\ntime.Sleep(time.Minute)")
        self.assertEqual(reply["ename"], "crash")
        self.assertRegex(" ".join(reply["traceback"]), "gone|lost")
        self.assertEqual(self.cell("kept")[0]["ename"], "compile error")
        self.assertEqual(self.value("6*7"), "42")

    def kill_worker(self):
        pid = int(self.value("os.Getpid()"))
        os.kill(pid, signal.SIGKILL)
        self.assertGone([pid])
        self.finish(self.kc.complete("x", 1))  # by its answer, the kernel has seen the end

    def assertToldOnce(self):
        reply, outputs = self.cell("6*7")
        self.assertEqual((reply["status"], of("execute_result", outputs)[0]["data"]["text/plain"]), ("ok", "42"))
        self.assertEqual("".join(s["text"] for s in of("stream", outputs)).count("state is lost"), 1)
        self.assertEqual(of("stream", self.cell("1")[1]), [])

    def test_a_crash_between_cells_is_told_and_the_next_runs(self):
        self.kill_worker()
        self.assertTrue(self.finish(self.kc.inspect("solver.Span", 11))[0]["found"])
        self.assertToldOnce()

    def test_a_cell_outside_the_history_does_not_use_up_the_news(self):
        self.kill_worker()
        told = [of("stream", self.cell("1", store_history=False)[1]) != [] for _ in range(2)]
        self.assertEqual(told, [True, False])
        self.assertToldOnce()

    def test_a_silent_request_does_not_hide_what_a_goroutine_did(self):
        for hidden in (lambda: self.cell("1", silent=True), lambda: self.cell("", silent=True, user_expressions={"a": "1"})):
            gate = self.enterContext(tempfile.TemporaryDirectory()) + "/gate"
            self.cell("""go func() {
                for os.Remove("%s") != nil { time.Sleep(time.Millisecond) }
                fmt.Println("late")
                panic("boom")
            }()""" % gate)
            open(gate, "w").close()
            while os.path.exists(gate):
                time.sleep(.01)
            time.sleep(.5)
            hidden()
            reply, outputs = self.cell("1")
            self.assertIn("boom", reply["evalue"])
            self.assertEqual([s["text"] for s in of("stream", outputs)], ["late\n"])
            self.assertEqual(self.value("2"), "2")

    def test_a_silent_request_does_not_hide_a_crash(self):
        self.kill_worker()
        self.assertEqual(self.cell("1", silent=True)[0]["status"], "ok")
        self.assertToldOnce()
        crash = "func() int { p, _ := os.FindProcess(os.Getpid()); p.Kill(); select {} }()"
        self.cell(crash, silent=True)
        self.assertToldOnce()
        self.cell("", user_expressions={"x": crash})
        self.assertToldOnce()

    def test_bad_messages_do_no_harm(self):
        self.cell("n := 0")
        shell, ours = self.connect(zmq.DEALER, self.km.shell_port), self.kc.session
        Session(key=b"wrong").send(shell, "execute_request", {"code": "n += 10"})
        Session(key=b"").send(shell, "execute_request", {"code": "n += 100"})
        twice = ours.serialize(ours.msg("execute_request", {"code": "n++"}))
        parts = [b"[", b"", b"", b""]
        for frames in (twice, twice, [b""], [b"<IDS|MSG>"], [b"<IDS|MSG>", ours.sign(parts), *parts]):
            shell.send_multipart(frames)
        ours.send(shell, "unheard_of_request", {})
        ours.send(shell, "execute_request", {"code": 7})
        self.assertEqual([ours.recv(shell, 0)[1]["content"]["status"] for _ in range(2)], ["ok", "error"])
        self.assertEqual(self.value("n"), "1")
        outputs = self.idle(self.send("comm_open", {"comm_id": "c", "target_name": "none", "data": {}}))
        self.assertEqual(of("comm_close", outputs)[0]["comm_id"], "c")

    def test_idle_clients_hold_up_nobody(self):
        silent = socket.create_connection((self.km.ip, self.km.shell_port))
        self.addCleanup(silent.close)
        stalled = self.connect(zmq.SUB, self.km.iopub_port)
        stalled.subscribe(b"")
        shell = self.connect(zmq.DEALER, self.km.shell_port)
        self.kc.session.send(shell, "kernel_info_request", {})
        self.assertEqual(self.kc.session.recv(shell, 0)[1]["msg_type"], "kernel_info_reply")
        _, outputs = self.cell('for range 1900 {\ndisplay.Show(strings.Repeat("x", 10000))\n}')
        self.assertEqual(len(of("display_data", outputs)), 1900)


class Lifetime(Case):
    def test_shutdown_during_a_cell(self):
        self.start()
        pids = self.processes()
        request = self.spin()
        self.kc.shutdown()
        self.assertEqual(self.kc.get_control_msg(timeout=WAIT)["content"], {"status": "ok", "restart": False})
        with self.assertRaises(ProcessLookupError):  # the reply comes after the worker's end
            os.kill(pids[1], 0)
        self.assertEqual(self.finish(request)[0]["ename"], "interrupted")
        self.assertEqual(self.km.provisioner.process.wait(WAIT), 0)
        self.assertGone(pids)

    def test_killed_during_a_cell(self):
        self.start()
        pids = self.processes()
        self.spin()
        self.km.provisioner.process.kill()
        self.assertGone(pids)

    def test_jupyter_dies(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        launcher = """import os, sys, jupyter_client
km = jupyter_client.KernelManager(kernel_name="wardrop", connection_file=sys.argv[1])
km.start_kernel(stdout=sys.stderr)
km.client().kernel_info(reply=True)
print(km.provisioner.pid, flush=True)
os._exit(0)"""
        pid = subprocess.check_output([sys.executable, "-c", launcher, folder + "/k.json"], timeout=WAIT)
        self.assertGone([int(pid)])

    def test_restart_over_ipc(self):
        self.start(transport="ipc", ip=self.enterContext(tempfile.TemporaryDirectory()) + "/k")
        for now in (False, True):  # a kernel that is killed leaves its socket files
            self.assertEqual(self.value("a := 1\na"), "1")
            self.km.restart_kernel(now=now)
            reply, _ = self.cell("a")
            self.assertEqual((reply["status"], reply["execution_count"]), ("error", 1))
