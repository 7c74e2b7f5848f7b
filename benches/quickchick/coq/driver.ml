(* Times QuickChick's own loop, in CPU seconds. ../quickchick.rs reads the lines that it prints.

     driver rate|bugs written|derived|redex CLAIM COUNT [DEPTH SIZE] *)
open Models

let seed = Random.State.make [| 1 |]
let string_of characters = String.of_seq (List.to_seq characters)

let timed work =
  let started = Sys.time () in
  let result = work () in
  (result, Sys.time () -. started)

(* The tests that were not discarded, their time, and the mean size of a term. *)
let rate terms holds size tests =
  let (failed, tested), seconds = timed (fun () -> search terms holds seed tests) in
  if failed then failwith "the model without a bug has a counterexample";
  let sizes = List.filter_map (fun _ -> Option.map size (draw terms seed)) (List.init 10_000 Fun.id) in
  let mean = float (List.fold_left ( + ) 0 sizes) /. float (List.length sizes) in
  Printf.printf "%d\t%.9f\t%f\n" tested seconds mean

(* The mean time and tests of so many searches, and one counterexample. *)
let find name terms holds text searches =
  let tests = ref 0 in
  let (), seconds =
    timed (fun () ->
        for _ = 1 to searches do
          let failed, tested = search terms holds seed 10_000_000 in
          if not failed then failwith ("a search has missed " ^ string_of name);
          tests := !tests + tested
        done)
  in
  let rec witness () =
    match draw terms seed with Some e when holds e = Some false -> string_of (text e) | _ -> witness ()
  in
  let mean total = total /. float searches in
  Printf.printf "%s\t%.9f\t%f\t%s\n%!" (string_of name) (mean seconds) (mean (float !tests)) (witness ())

let () =
  let number at default = if at < Array.length Sys.argv then int_of_string Sys.argv.(at) else default in
  let count = number 4 1 in
  let run terms holds no_bug bugs size text =
    if Sys.argv.(1) = "rate" then rate (terms no_bug) (holds no_bug) size count
    else List.iter (fun (name, bug) -> find name (terms bug) (holds bug) text count) bugs
  in
  let etna terms =
    let holds = if Sys.argv.(3) = "single-preserve" then single else multi in
    run (fun _ -> terms) holds NoBug OfEtna.bugs OfEtna.size OfEtna.text
  in
  (* The defaults are the depths and sizes that find these bugs soonest. *)
  match Sys.argv.(2) with
  | "written" -> etna written
  | "derived" -> etna (etna_derived (number 5 6) (number 6 1))
  | _ -> run (fun bug -> redex_derived bug (number 5 3) (number 6 1)) sound 0 OfRedex.bugs OfRedex.size OfRedex.text
