"There is no imitation of the signal {name}": "没有信号 {name} 的仿制波形"
