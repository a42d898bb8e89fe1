(* All that is not extracted from Coq. Usage: gzip -dcf CERTIFICATE | ./checker *)

let rec read reader =
  match input_char stdin with
  | byte -> read (Kernel.feed reader byte)
  | exception End_of_file -> reader

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20 };
  set_binary_mode_in stdin true;
  match Kernel.conclude (read Kernel.start) with
  | Kernel.Ok statement ->
      List.iter print_endline (Kernel.show statement);
      print_endline "PROVED"
  | Kernel.Refused reason ->
      print_endline ("REFUSED: " ^ reason);
      exit 1
